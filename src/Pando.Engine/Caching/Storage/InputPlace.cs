namespace Pando.Engine.Caching.Storage;

/// <summary>What the path of an observed input starts at. The numbers are stored.</summary>
internal enum InputPlace : byte
{
    /// <summary>The workspace's root. The path may lead out of it.</summary>
    Workspace = 0,

    /// <summary>The user's home folder.</summary>
    Home = 1,

    /// <summary>The root of the file system.</summary>
    Machine = 2,

    /// <summary>Any folder above the workspace, where tools look for settings and packages.</summary>
    AboveWorkspace = 3,

    /// <summary>The first folder on PATH that has a program of this name.</summary>
    SearchPath = 4,
}

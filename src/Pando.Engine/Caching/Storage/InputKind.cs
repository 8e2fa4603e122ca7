namespace Pando.Engine.Caching.Storage;

/// <summary>What a task found at a path, and so what about that path decides a hit. The numbers are stored.</summary>
internal enum InputKind : byte
{
    /// <summary>Its content and its executable bit count.</summary>
    File = 0,
    Absent = 1,

    /// <summary>Only that it exists counts.</summary>
    Folder = 2,

    /// <summary>Its target's path counts.</summary>
    Link = 3,

    /// <summary>The names in the folder count.</summary>
    Listing = 4,

    /// <summary>A file that the task read and then wrote. It must be as the task found it, or as it left it.</summary>
    Rewritten = 5,
}

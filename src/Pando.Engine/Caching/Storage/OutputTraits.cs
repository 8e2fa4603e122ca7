namespace Pando.Engine.Caching.Storage;

/// <summary>What is known about an output besides its content. The numbers are stored in run records.</summary>
[Flags]
internal enum OutputTraits
{
    None = 0,

    /// <summary>
    /// It has the same content as an input. Such a copy is deleted before a build, since a tool that copies only newer
    /// files would not replace it with an older one.
    /// </summary>
    CopyOfInput = 1,

    /// <summary>
    /// It was there before the task ran, so it may be the user's own file. pando never deletes it, and never
    /// overwrites an edit to it.
    /// </summary>
    Preexisting = 2,

    /// <summary>No passing run was seen to write this content, so a hit must not replace it.</summary>
    Untouched = 4,

    /// <summary>It is a link to a folder. Only Windows records this, since it must know to create the link.</summary>
    FolderLink = 8,

    /// <summary>Nothing declares it: the task was seen to write it. Only such an output has the traits below.</summary>
    Observed = 16,

    /// <summary>The task looked at the path before it wrote there, so what is there may change what it does.</summary>
    LookedFor = 32,

    /// <summary>The task read what was there, and then wrote it, as a tool does with a cache.</summary>
    Rewritten = 64,

    /// <summary>A hit writes it only if it is missing, as suits a log that tasks append to.</summary>
    KeptIfPresent = 128,
}

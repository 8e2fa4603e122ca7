namespace Pando.Platform.Files;

/// <summary>What is at a path. The values are stored, so their order must not change.</summary>
internal enum FileKind
{
    Missing,
    File,

    /// <summary>A file with its owner's executable bit set. No file on Windows is of this kind.</summary>
    Executable,
    Link,
    Folder,

    /// <summary>A device, a pipe or a socket.</summary>
    Special,
}

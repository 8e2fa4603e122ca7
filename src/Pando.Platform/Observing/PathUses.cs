namespace Pando.Platform.Observing;

/// <summary>What processes did with a path.</summary>
[Flags]
internal enum PathUses
{
    None = 0,

    /// <summary>They asked whether it exists, or for its metadata. A link that was followed has this too.</summary>
    Checked = 1,

    /// <summary>They opened it to read, or tried to.</summary>
    Read = 2,
    Listed = 4,
    Run = 8,

    /// <summary>They made it, or wrote it without regard to what it held.</summary>
    Replaced = 16,

    /// <summary>They changed it in a way that builds on what it held.</summary>
    Updated = 32,
    Appended = 64,
    Removed = 128,

    /// <summary>Every kind of change.</summary>
    Changed = Replaced | Updated | Appended | Removed,
}

using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Actions;

/// <summary>The outputs of a tool that keeps its own account of them, and skips work by comparing dates.</summary>
internal interface IToolOutputs
{
    /// <summary>Where it may write. Other people's files may lie there too.</summary>
    GlobSet Area { get; }

    /// <summary>Whether its outputs can be free of the checkout's path.</summary>
    bool MayBePortable { get; }

    /// <summary>What to tell someone who has a remote cache, if they cannot be.</summary>
    string? PortabilityAdvice => null;

    /// <summary>Whether it builds on what an earlier run left. If not, that is removed before it runs.</summary>
    bool IsIncremental => true;

    /// <summary>The files that it says it has written, or null if it has left no account.</summary>
    IReadOnlyCollection<WorkspacePath>? Reported();

    /// <summary>A hash of what dependents compile against, from the outputs on disk. Null if it cannot tell.</summary>
    Digest? HashSurface() => null;

    /// <summary>Outputs without which it does its work again, even where it has left no account.</summary>
    IEnumerable<WorkspacePath> Essential() => [];

    /// <summary>Outputs that it means to be copies of other files. It may have left a newer file in the place of one.</summary>
    IEnumerable<(WorkspacePath Source, WorkspacePath Output)> Copies() => [];

    /// <summary>Whether the file only saves the tool time, so that an entry can do without it.</summary>
    bool IsBookkeeping(WorkspacePath output) => false;

    /// <summary>Whether no dependent reads the file, so that a formatter or an IDE may rewrite it under them.</summary>
    bool IsPrivate(WorkspacePath output) => false;

    /// <summary>Whether the tool can be trusted to notice that this input is newer than its outputs.</summary>
    bool Notices(WorkspacePath input) => false;

    /// <summary>The files of installed packages that it may have copied: a name that is the same on every machine, and the full path here.</summary>
    IEnumerable<(string Name, string Path)> Packaged() => [];

    /// <summary>The full path of such a file, if this machine has it.</summary>
    string? Locate(string packaged) => null;
}

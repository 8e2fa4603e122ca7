using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>A path that a task was seen to depend on, in a form that means the same in any checkout.</summary>
/// <param name="Place">What the path starts at.</param>
/// <param name="Path">The rest of it, with no slash at its start.</param>
/// <param name="Kind">What the task found there.</param>
internal sealed record ObservedInput(InputPlace Place, string Path, InputKind Kind)
{
    /// <summary>For a listing, the names that tasks made, which do not count.</summary>
    public string[] SkippedNames { get; init; } = [];

    /// <summary>For a rewritten file, the hashes of the contents that it may have.</summary>
    public Digest[] AcceptedContents { get; init; } = [];

    /// <summary>How it is shown, and how its part of a key is named. A listing ends in a slash.</summary>
    public string Name
    {
        get
        {
            var name = Place switch
            {
                InputPlace.Home => $"~/{Path}",
                InputPlace.Machine => $"/{Path}",
                InputPlace.AboveWorkspace => $"../**/{Path}",
                InputPlace.SearchPath => $"$PATH/{Path}",
                _ => Path == "" ? "." : Path,
            };
            return Kind == InputKind.Listing ? $"{name}/" : name;
        }
    }
}

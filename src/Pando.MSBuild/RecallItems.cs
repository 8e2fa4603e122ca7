using Microsoft.Build.Evaluation;
using Microsoft.Build.Framework;
using Pando.MSBuild.Protocol;
using TaskItem = Microsoft.Build.Utilities.TaskItem;

namespace Pando.MSBuild;

/// <summary>
/// An MSBuild task for a project that a dependent asks for its items without building it. It compares the project's
/// items with those that its last build saved with <see cref="RecordItems"/>, and outputs the ones to add and to remove
/// so that they match.
/// </summary>
public sealed class RecallItems : ItemTask
{
    /// <summary>The folder where the build left a copy of each item. Empty if these items are not copied.</summary>
    public string OutputFolder { get; set; } = "";

    [Output]
    public ITaskItem[] Added { get; private set; } = [];

    [Output]
    public ITaskItem[] Removed { get; private set; } = [];

    private bool HasOutputFolder => OutputFolder != "";

    public override bool Execute()
    {
        var file = GetFullPath(Record);
        if (!File.Exists(file))
            return true;

        var recorded = RecordedItem.Parse(File.ReadAllText(file)).ToList();
        var wanted = recorded.Select(GetIdentity).ToHashSet();

        // A record of copies says nothing of the items that are not copied, so those are left alone.
        var present = Items.Where(item => !HasOutputFolder || IsCopied(item)).ToList();
        Removed = [.. present.Where(item => !wanted.Contains(GetIdentity(item)))];

        // MSBuild removes items by their paths, so a second item for the same file goes too, and must come back.
        var gone = Removed.Select(GetSource).ToHashSet(WorkerPaths.Comparer);
        var kept = present.Where(item => !gone.Contains(GetSource(item))).Select(GetIdentity).ToHashSet();
        var missing = recorded.Where(item => !kept.Contains(GetIdentity(item)));
        Added = [.. missing.Select(CreateItem).Where(item => File.Exists(item.ItemSpec))];
        return true;
    }

    private static bool IsCopied(ITaskItem item) =>
        item.GetMetadata("CopyToOutputDirectory").ToLowerInvariant() is "always" or "preservenewest" or "ifdifferent";

    private static Identity GetIdentity(RecordedItem item) =>
        new(item.Source, item.Metadata.GetValueOrDefault("TargetPath", ""));

    private Identity GetIdentity(ITaskItem item) => new(GetSource(item), item.GetMetadata("TargetPath"));

    private TaskItem CreateItem(RecordedItem recorded)
    {
        var item = new TaskItem(ProjectCollection.Escape(Locate(recorded)));
        foreach (var (name, value) in recorded.Metadata)
            item.SetMetadata(name, ProjectCollection.Escape(value));
        return item;
    }

    /// <summary>
    /// The full path of a recorded item's file. Its copy in the output folder is preferred: a cache hit restores that,
    /// while an original that a target generated may be gone or stale.
    /// </summary>
    private string Locate(RecordedItem recorded)
    {
        var copy = GetFullPath(OutputFolder + recorded.Metadata.GetValueOrDefault("TargetPath"));
        if (HasOutputFolder && File.Exists(copy))
            return copy;

        return recorded.Source.StartsWith(RecordedItem.PackagePrefix, StringComparison.Ordinal)
            ? Path.Join(PackageFolder, recorded.Source[RecordedItem.PackagePrefix.Length..])
            : GetFullPath(recorded.Source);
    }

    /// <summary>Two items are the same if they copy the same file to the same place.</summary>
    private sealed record Identity(string Source, string TargetPath);
}

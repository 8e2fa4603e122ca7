using System.Collections;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Framework;
using Pando.MSBuild.Protocol;
using TaskItem = Microsoft.Build.Utilities.TaskItem;

namespace Pando.MSBuild;

/// <summary>What the two build tasks share that record a project's items and recall them. MSBuild needs them public.</summary>
public abstract class ItemTask : Microsoft.Build.Utilities.Task
{
    /// <summary>The file of the record.</summary>
    [Required]
    public string Record { get; set; } = "";

    [Required]
    public string ProjectFolder { get; set; } = "";

    public string PackageFolder { get; set; } = "";

    public ITaskItem[] Items { get; set; } = [];

    protected string FullPathOf(string path) => Path.GetFullPath(path.Replace('\\', '/'), ProjectFolder);

    /// <summary>The item's path, in a form that is the same in every checkout.</summary>
    protected string SourceOf(ITaskItem item)
    {
        var path = FullPathOf(item.ItemSpec);
        var source =
            PackageFolder != "" && path.StartsWith(PackageFolder, StringComparison.Ordinal)
                ? RecordedItem.InPackages + Path.GetRelativePath(PackageFolder, path)
                : Path.GetRelativePath(ProjectFolder, path);
        return source.Replace('\\', '/');
    }
}

/// <summary>Writes the items of a project that is being built.</summary>
public sealed class RecordItems : ItemTask
{
    public override bool Execute()
    {
        var file = FullPathOf(Record);
        var text = string.Concat(Items.Select(item => new RecordedItem(SourceOf(item), MetadataOf(item)).ToLine()));
        if (File.Exists(file) && File.ReadAllText(file) == text)
            return true;

        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        File.WriteAllText(file, text);
        return true;
    }

    /// <summary>Metadata that holds a full path would tie the record to this checkout.</summary>
    private static Dictionary<string, string> MetadataOf(ITaskItem item)
    {
        var metadata = new Dictionary<string, string>();
        foreach (DictionaryEntry entry in item.CloneCustomMetadata())
        {
            var name = (string)entry.Key;
            var value = item.GetMetadata(name);
            if (!Path.IsPathRooted(value) || name == "TargetPath")
                metadata[name] = value;
        }

        return metadata;
    }
}

/// <summary>Says how the items of a project that is not being built differ from those that its build recorded.</summary>
public sealed class RecallItems : ItemTask
{
    /// <summary>For items that are copied: the folder where the build left a copy of each.</summary>
    public string OutputFolder { get; set; } = "";

    [Output]
    public ITaskItem[] Added { get; private set; } = [];

    [Output]
    public ITaskItem[] Removed { get; private set; } = [];

    public override bool Execute()
    {
        var file = FullPathOf(Record);
        if (!File.Exists(file))
            return true;

        var recorded = RecordedItem.Parse(File.ReadAllText(file)).ToList();
        var wanted = recorded.Select(IdentityOf).ToHashSet();
        var present = Items.Where(item => OutputFolder == "" || IsCopied(item)).ToList();
        Removed = [.. present.Where(item => !wanted.Contains(IdentityOf(item)))];

        // MSBuild removes items by their paths, so a second item for the same file goes too, and must come back.
        var gone = Removed.Select(SourceOf).ToHashSet();
        var kept = present.Where(item => !gone.Contains(SourceOf(item))).Select(IdentityOf).ToHashSet();
        Added =
        [
            .. recorded
                .Where(item => !kept.Contains(IdentityOf(item)))
                .Select(Revive)
                .Where(item => File.Exists(item.ItemSpec)),
        ];
        return true;
    }

    private static bool IsCopied(ITaskItem item) =>
        item.GetMetadata("CopyToOutputDirectory").ToLowerInvariant() is "always" or "preservenewest" or "ifdifferent";

    private static (string, string) IdentityOf(RecordedItem item) =>
        (item.Source, item.Metadata.GetValueOrDefault("TargetPath", ""));

    private (string, string) IdentityOf(ITaskItem item) => (SourceOf(item), item.GetMetadata("TargetPath"));

    private TaskItem Revive(RecordedItem recorded)
    {
        var item = new TaskItem(ProjectCollection.Escape(Locate(recorded)));
        foreach (var (name, value) in recorded.Metadata)
            item.SetMetadata(name, ProjectCollection.Escape(value));
        return item;
    }

    /// <summary>A file that a target made may be gone or stale after a hit. Its copy in the output is part of the entry.</summary>
    private string Locate(RecordedItem recorded)
    {
        var copy = FullPathOf(OutputFolder + recorded.Metadata.GetValueOrDefault("TargetPath"));
        if (OutputFolder != "" && File.Exists(copy))
            return copy;

        return recorded.Source.StartsWith(RecordedItem.InPackages, StringComparison.Ordinal)
            ? Path.Join(PackageFolder, recorded.Source[RecordedItem.InPackages.Length..])
            : FullPathOf(recorded.Source);
    }
}

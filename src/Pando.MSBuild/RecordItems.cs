using System.Collections;
using Microsoft.Build.Framework;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>
/// An MSBuild task that saves a project's items to a file during its build, so that <see cref="RecallItems"/> can bring
/// them back after a cache hit.
/// </summary>
public sealed class RecordItems : ItemTask
{
    public override bool Execute()
    {
        var file = GetFullPath(Record);
        var text = string.Concat(Items.Select(item => new RecordedItem(GetSource(item), GetMetadata(item)).ToLine()));
        if (File.Exists(file) && File.ReadAllText(file) == text)
            return true;

        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        File.WriteAllText(file, text);
        return true;
    }

    /// <summary>
    /// The item's metadata, without full paths, which would tie the record to this checkout. <c>TargetPath</c> always
    /// stays, since it is part of the item's identity.
    /// </summary>
    private static Dictionary<string, string> GetMetadata(ITaskItem item)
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

using System.Collections;
using Microsoft.Build.Framework;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>For a project that is being built: writes its items to the record.</summary>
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

    /// <summary>Metadata that holds a full path would tie the record to this checkout.</summary>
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

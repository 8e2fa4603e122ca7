namespace Pando.MSBuild.Protocol;

/// <summary>
/// An item as a build recorded it for the projects that reference it. A record has one line for each item, with tabs
/// between its path and its metadata. The lines have no room for a version, so the names of the files have one.
/// </summary>
/// <param name="Source">
/// Its path from the project's folder. In a package, it is <see cref="PackagePrefix"/> and the path from there.
/// </param>
/// <param name="Metadata">Its metadata.</param>
internal sealed record RecordedItem(string Source, IReadOnlyDictionary<string, string> Metadata)
{
    /// <summary>The files to copy to the output.</summary>
    public const string CopiesFile = "pando-v1.copies";

    /// <summary>The files that the build returned beside its assembly.</summary>
    public const string TargetsFile = "pando-v1.targets";

    /// <summary>Ends the name of the file, beside NuGet's own, whose targets write and read the records.</summary>
    public const string ImportSuffix = ".pando.targets";

    public const string PackagePrefix = "$packages/";

    public static IEnumerable<RecordedItem> Parse(string text)
    {
        foreach (var line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            var fields = Array.ConvertAll(line.Split('\t'), Uri.UnescapeDataString);
            var metadata = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
            for (var i = 1; i + 1 < fields.Length; i += 2)
                metadata[fields[i]] = fields[i + 1];
            yield return new(fields[0], metadata);
        }
    }

    public string ToLine()
    {
        var metadata = Metadata
            .OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .SelectMany(pair => new[] { pair.Key, pair.Value });
        return string.Join('\t', metadata.Prepend(Source).Select(Uri.EscapeDataString)) + "\n";
    }
}

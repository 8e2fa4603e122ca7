namespace Pando.MSBuild.Protocol;

/// <summary>
/// An MSBuild item, such as a file to copy, that a project's build saved for the projects that reference it, so that it
/// survives a cache hit. A record is a file with one line for each item: its path, then the name and value of each
/// piece of metadata, URL-escaped and separated by tabs. The file names carry the version of this format.
/// </summary>
/// <param name="Source">
/// Its path from the project's folder, or <see cref="PackagePrefix"/> and its path from NuGet's package folder.
/// </param>
/// <param name="Metadata">Its metadata.</param>
internal sealed record RecordedItem(string Source, IReadOnlyDictionary<string, string> Metadata)
{
    /// <summary>The name of the record of the files to copy to the output folder.</summary>
    public const string CopiesFile = "pando-v1.copies";

    /// <summary>The name of the record of the files, beside its assembly, that dependents compile against.</summary>
    public const string TargetsFile = "pando-v1.targets";

    /// <summary>
    /// Ends the name of the file whose targets write and read the records, as in <c>obj/App.csproj.pando.targets</c>.
    /// </summary>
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

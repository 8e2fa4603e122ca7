namespace Pando.MSBuild.Protocol;

/// <summary>One project to evaluate.</summary>
/// <param name="Project">The full path of its file.</param>
/// <param name="Properties">Its global properties.</param>
/// <param name="WithPackages">Whether to import the props and targets that its last restore brought.</param>
internal sealed record EvaluationQuery(
    string Project,
    IReadOnlyDictionary<string, string> Properties,
    bool WithPackages
)
{
    public static List<EvaluationQuery> ReadAll(BinaryReader reader)
    {
        var queries = new List<EvaluationQuery>();
        for (var count = reader.ReadInt32(); count > 0; count--)
            queries.Add(new(reader.ReadString(), reader.ReadTable(), reader.ReadBoolean()));
        return queries;
    }

    public static void WriteAll(BinaryWriter writer, IReadOnlyList<EvaluationQuery> queries)
    {
        writer.Write(queries.Count);
        foreach (var query in queries)
        {
            writer.Write(query.Project);
            writer.WriteTable(query.Properties);
            writer.Write(query.WithPackages);
        }
    }
}

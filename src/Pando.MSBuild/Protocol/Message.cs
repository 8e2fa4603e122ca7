namespace Pando.MSBuild.Protocol;

/// <summary>
/// A request from pando to its worker, the child process that hosts MSBuild, or a reply. Each message is one line that
/// starts with a marker, because build tasks and SDK resolvers may print to the same stream. The rest of the line is
/// binary data in Base64, since a JSON serializer would add its start-up time to every run.
/// </summary>
/// <param name="Id">The number of the request. Its replies carry the same number.</param>
internal abstract record Message(int Id)
{
    public const string Marker = "@pando ";

    /// <summary>Reads a line that <see cref="ToLine"/> wrote, without its <see cref="Marker"/>.</summary>
    public static Message Parse(string payload)
    {
        var reader = new BinaryReader(new MemoryStream(Convert.FromBase64String(payload)));
        var kind = reader.ReadString();
        var id = reader.ReadInt32();
        return kind switch
        {
            nameof(EvaluateRequest) => new EvaluateRequest(id, EvaluationQuery.ReadAll(reader), reader.ReadTexts()),
            nameof(BuildRequest) => new BuildRequest(
                id,
                Project: reader.ReadString(),
                Target: reader.ReadString(),
                Properties: reader.ReadTable(),
                Nodes: reader.ReadInt32()
            ),
            nameof(EvaluationReply) => new EvaluationReply(id, Evaluation.Read(reader)),
            nameof(SdkPropertiesReply) => new SdkPropertiesReply(id, reader.ReadTexts()),
            nameof(LogReply) => new LogReply(id, reader.ReadString()),

            // Both ends are built from this file, so no other kind is left.
            _ => new FinishedReply(id, reader.ReadBoolean()),
        };
    }

    public string ToLine()
    {
        var bytes = new MemoryStream();
        var writer = new BinaryWriter(bytes);
        writer.Write(GetType().Name);
        writer.Write(Id);
        Write(writer);
        return $"{Marker}{Convert.ToBase64String(bytes.ToArray())}\n";
    }

    protected abstract void Write(BinaryWriter writer);
}

/// <summary>
/// Asks to evaluate projects. It is answered by one <see cref="EvaluationReply"/> for each project, then
/// <see cref="SdkPropertiesReply"/> and <see cref="FinishedReply"/>. <c>ExtraProperties</c> names the properties that
/// each evaluation must report beside the usual ones.
/// </summary>
internal sealed record EvaluateRequest(
    int Id,
    IReadOnlyList<EvaluationQuery> Queries,
    IReadOnlyCollection<string> ExtraProperties
) : Message(Id)
{
    protected override void Write(BinaryWriter writer)
    {
        EvaluationQuery.WriteAll(writer, Queries);
        writer.WriteTexts(ExtraProperties);
    }
}

/// <summary>
/// Asks to run a target. It is answered by any number of <see cref="LogReply"/>, then <see cref="FinishedReply"/>.
/// Requests for one target run side by side. An empty <c>Target</c> means the project's default ones, and <c>Nodes</c>
/// is the most processes that MSBuild may use.
/// </summary>
internal sealed record BuildRequest(
    int Id,
    string Project,
    string Target,
    IReadOnlyDictionary<string, string> Properties,
    int Nodes
) : Message(Id)
{
    /// <summary>The target that restores NuGet packages.</summary>
    public const string Restore = "Restore";

    /// <summary>
    /// Not a real target: it ends MSBuild's current build session, so that the next request reads every file again.
    /// </summary>
    public const string EndSession = "(rest)";

    protected override void Write(BinaryWriter writer)
    {
        writer.Write(Project);
        writer.Write(Target);
        writer.WriteTable(Properties);
        writer.Write(Nodes);
    }
}

/// <summary>The result for one project.</summary>
internal sealed record EvaluationReply(int Id, Evaluation Evaluation) : Message(Id)
{
    protected override void Write(BinaryWriter writer) => Evaluation.Write(writer);
}

/// <summary>The properties that the SDK's files read. An environment variable of such a name changes a build.</summary>
internal sealed record SdkPropertiesReply(int Id, IReadOnlyCollection<string> Names) : Message(Id)
{
    protected override void Write(BinaryWriter writer) => writer.WriteTexts(Names);
}

/// <summary>An error, a warning or a message of a build.</summary>
internal sealed record LogReply(int Id, string Text) : Message(Id)
{
    protected override void Write(BinaryWriter writer) => writer.Write(Text);
}

/// <summary>The last reply to a request.</summary>
internal sealed record FinishedReply(int Id, bool Succeeded) : Message(Id)
{
    protected override void Write(BinaryWriter writer) => writer.Write(Succeeded);
}

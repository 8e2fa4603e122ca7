using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Pando.Rules;

/// <summary>
/// A rule with no options. Override <see cref="Rule{TOptions}.Check(Project)"/>, or
/// <see cref="Rule{TOptions}.Check(Workspace)"/>.
/// </summary>
internal abstract class Rule : Rule<Rule.None>
{
    internal sealed record None;
}

/// <summary>
/// The base of a custom rule in C#. pando compiles this file together with the user's, which must have one class that
/// derives from it. The public properties of <typeparamref name="TOptions"/>, in camel case, are the keys under
/// <c>options</c> in the config.
/// </summary>
internal abstract class Rule<TOptions> : IRule
{
    /// <summary>The rule's options. They are set before <c>Check</c> is called, but not yet in a constructor.</summary>
    public TOptions Options { get; private set; } = default!;

    /// <summary>The workspace. It is set before <c>Check</c> is called, but not yet in a constructor.</summary>
    public Workspace Workspace { get; private set; } = null!;

    /// <summary>The JSON Schema that the options must meet. By default it is made from their type.</summary>
    public virtual JsonNode Schema =>
        Host.Json.GetJsonSchemaAsNode(typeof(TOptions), new() { TreatNullObliviousAsNonNullable = true });

    /// <summary>Checks the whole workspace. By default, it checks each project in turn.</summary>
    public virtual IEnumerable<Result> Check(Workspace workspace) =>
        workspace.Projects.Select(project => Check(project) with { Project = project.Name });

    /// <summary>Checks one project. The result need not name the project.</summary>
    public virtual Result Check(Project project) =>
        throw new InvalidOperationException($"{GetType().Name} must override Check(Project) or Check(Workspace).");

    /// <summary>Gives the message that is shown for a result.</summary>
    public virtual string Format(Result result) => result.Message;

    IEnumerable<Result> IRule.Answer(Workspace workspace, JsonNode options)
    {
        Options = options.Deserialize<TOptions>(Host.Json)!;
        Workspace = workspace;
        return Check(workspace).Select(result => result with { Message = Format(result) });
    }
}

/// <summary>All the projects, whichever of them are being checked.</summary>
internal sealed record Workspace(string Name, string Root, IReadOnlyList<Project> Projects)
{
    public Project this[string name] => Projects.First(project => project.Name == name);
}

/// <summary>
/// A project. Its paths start at the workspace. <c>Root</c> says that no project depends on it, <c>Dependencies</c> has
/// the names of projects, and <c>Properties</c> has its manifest's settings.
/// </summary>
internal sealed record Project(
    string Name,
    string Kind,
    string Path,
    string? Manifest,
    string? Description,
    IReadOnlyList<string> Tags,
    bool Root,
    IReadOnlyList<string> Dependencies,
    IReadOnlyList<Package> Packages,
    JsonObject Properties
);

/// <summary>An external package that a project depends on.</summary>
internal sealed record Package(string Name, string? Version);

internal enum Status
{
    Ok,
    Error,
    Warn,
    Skip,
}

/// <summary>A verdict on one project, or with no <see cref="Project"/> on the workspace.</summary>
internal sealed record Result(Status Status, string Message)
{
    public string? Project { get; init; }

    /// <summary>A path from the workspace.</summary>
    public string? File { get; init; }

    public int? Line { get; init; }

    public static Result Ok(string message = "") => new(Status.Ok, message);

    public static Result Error(string message) => new(Status.Error, message);

    public static Result Warn(string message) => new(Status.Warn, message);

    public static Result Skip(string message) => new(Status.Skip, message);
}

/// <summary>A rule as <see cref="Host"/> sees it, whatever the type of its options.</summary>
internal interface IRule
{
    JsonNode Schema { get; }

    IEnumerable<Result> Answer(Workspace workspace, JsonNode options);
}

/// <summary>Runs the one rule in the assembly: reads pando's JSON request, and writes the results.</summary>
internal static class Host
{
    public static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectRequiredConstructorParameters = true,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private static int Main(string[] arguments)
    {
        // Whatever the rule prints must not get among its results.
        using var output = Console.OpenStandardOutput();
        Console.SetOut(Console.Error);
        try
        {
            var rule = CreateRule();
            var reply = arguments is ["--schema"] ? rule.Schema : Answer(rule);
            JsonSerializer.Serialize(output, reply, Json);
            return 0;
        }
        catch (Exception error)
        {
            Console.Error.WriteLine(error);
            return 1;
        }
    }

    private static IRule CreateRule()
    {
        var types = typeof(Host).Assembly.GetTypes();
        var rules = types.Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IRule))).ToList();
        if (rules.Count != 1)
            throw new InvalidOperationException("The file must hold one class that derives from Rule.");

        return (IRule)Activator.CreateInstance(rules[0], nonPublic: true)!;
    }

    private static JsonObject Answer(IRule rule)
    {
        var request = JsonNode.Parse(Console.OpenStandardInput())!;
        var workspace = new Workspace(
            (string)request["workspace"]!["name"]!,
            (string)request["workspace"]!["root"]!,
            request["projects"].Deserialize<List<Project>>(JsonSerializerOptions.Web)!
        );
        var results = rule.Answer(workspace, request["options"]!).ToList();
        return new JsonObject { ["results"] = JsonSerializer.SerializeToNode(results, Json) };
    }
}

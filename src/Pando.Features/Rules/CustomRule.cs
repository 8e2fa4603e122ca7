using System.Text;
using System.Text.Json;
using Pando.Ecosystems.CustomExecutors;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Features.Rules;

/// <summary>A rule that is a program: it reads the workspace as JSON, and prints its results.</summary>
/// <param name="context">What it is given.</param>
/// <param name="use">Where the config names it.</param>
/// <param name="file">Its full path.</param>
/// <param name="timeout">How long it may take.</param>
internal sealed class CustomRule(RuleContext context, ConfigNode use, string file, TimeSpan timeout) : Rule
{
    private const int MostOutput = 64 << 20;
    private const int MostRemarks = 20;

    /// <summary>A rule need not know <c>--schema</c>, and may go about its work or hang when given it.</summary>
    private static readonly TimeSpan SchemaTimeout = TimeSpan.FromSeconds(10);

    private string[] _argv = [];
    private string? _whyUnbuilt;

    private Workspace Workspace => context.Workspace;

    public override void Prepare(CancellationToken cancellation)
    {
        try
        {
            _argv = Path.GetExtension(file).ToLowerInvariant() switch
            {
                ".cs" =>
                [
                    "dotnet",
                    "exec",
                    new ExecutorBuilder(Workspace.Checkout.Notices, use, cancellation, "rule").CSharp(file, Library()),
                ],
                ".js" or ".mjs" or ".cjs" => ["node", file],
                ".py" when FileStamp.Following(file).Kind != FileKind.Executable =>
                [
                    ProgramPath.Find("python3") ?? "python",
                    file,
                ],
                _ => [file],
            };
        }
        catch (UsageException error)
        {
            _whyUnbuilt = error.Message;
            return;
        }

        if (
            Ask([.. _argv, "--schema"], [], timeout < SchemaTimeout ? timeout : SchemaTimeout, cancellation) is
            { Failure: null } answer
        )
        {
            OptionsSchema.Check(answer.Output, context.Options, use);
        }
    }

    public override IEnumerable<Finding> Judge(
        IReadOnlyList<Project> judged,
        IReadOnlySet<Project> unbuilt,
        CancellationToken cancellation
    )
    {
        var (output, failure) = _whyUnbuilt is null
            ? Ask(_argv, Request(Workspace, context.Options), timeout, cancellation)
            : ([], _whyUnbuilt);
        try
        {
            var isJudged = judged.ToHashSet();
            if (failure is null)
                return Read(output).FindAll(finding => finding.Project is null || isJudged.Contains(finding.Project));
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
        {
            var printed = TextFile.Decode(output.AsSpan(0, Math.Min(output.Length, 200))).Trim();
            failure =
                error is FormatException ? error.Message
                : printed == "" ? "it printed nothing."
                : $"what it printed is not JSON: {printed}";
        }

        return
        [
            new(
                null,
                RuleStatus.Error,
                $"the rule {use.Text} broke: {failure}",
                new(Workspace.Checkout.Root.Relative(file))
            )
            {
                IsBreakdown = true,
            },
        ];
    }

    /// <summary>Every project is in it, whichever are judged.</summary>
    public static byte[] Request(Workspace workspace, ConfigNode options) =>
        JsonWriting.ToBytes(json =>
        {
            json.WriteStartObject();
            ProjectJson.WriteWorkspace(json, workspace);
            json.WriteObjects("projects", workspace.Projects.Where(project => !project.IsAbsent), project =>
            {
                ProjectJson.WriteMembers(json, project);
                json.WritePropertyName("properties");
                (project.Discovered.Properties() is [MapNode settings, ..] ? settings : MapNode.OfTexts(null!)).WriteTo(
                    json
                );
            });
            json.WritePropertyName("options");
            options.WriteTo(json);
            json.WriteEndObject();
        });

    /// <summary>A C# file that does not ask for the typed interface is a program like any other.</summary>
    private string Library() =>
        TextFile.TryRead(file)?.Contains("Pando.Rules", StringComparison.Ordinal) == true
            ? new EmbeddedFiles(typeof(CustomRule)).Text("Rule.cs")
            : "";

    private List<Finding> Read(byte[] output)
    {
        using var json = TextFile.ParseJson(output);
        var results = json.RootElement.Get("results");
        return results.ValueKind != JsonValueKind.Array
            ? throw new FormatException("what it printed has no list under 'results'.")
            :
            [
                .. results.Items.Select(result =>
                {
                    var status = result.Get("status").Text?.ToLowerInvariant()
                        is ("ok" or "error" or "warn" or "skip")
                            and var word
                        ? Enum.Parse<RuleStatus>(word, ignoreCase: true)
                        : throw new FormatException(
                            $"the status of each result must be ok, error, warn or skip, and is not in {result.GetRawText()}"
                        );
                    var project =
                        result.Get("project").ValueKind is JsonValueKind.Undefined or JsonValueKind.Null ? null
                        : Workspace.Named(result.Get("project").Text ?? "") is [var named] ? named
                        : throw new FormatException($"there is no project {result.Get("project").GetRawText()}.");
                    var spot =
                        result.Get("file").Text is { Length: > 0 } path && !path.Contains('\0')
                            ? new FileLocation(
                                Workspace.Checkout.Root.Resolve(WorkspacePath.Root, path),
                                result.Get("line") is { ValueKind: JsonValueKind.Number } line
                                && line.TryGetInt32(out var number)
                                && number > 0
                                    ? number
                                    : null
                            )
                            : null;
                    var message = result.Get("message").Text ?? "";
                    return new Finding(
                        project,
                        status,
                        message,
                        spot
                            ?? (
                                project is null || status is RuleStatus.Ok or RuleStatus.Skip
                                    ? null
                                    : DeclarationFinder.Of(project)
                            )
                    )
                    {
                        Subject = $"{spot?.File} {message}".Trim(),
                    };
                }),
            ];
    }

    private (byte[] Output, string? Failure) Ask(
        string[] argv,
        byte[] input,
        TimeSpan limit,
        CancellationToken cancellation
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(limit.TotalDays < 40 ? limit : Timeout.InfiniteTimeSpan);
        using var remarks = new Spool();
        var output = new MemoryStream();
        var command = new Command(argv, Workspace.Checkout.Root.Folder, Workspace.Variables.With())
        {
            Input = input,
            Errors = remarks.Append,
        };
        var exitCode = command.Run(
            bytes =>
            {
                if (output.Length > MostOutput)
                    Threads.Start(() => Threads.Attempt(stop.Cancel));
                else
                    output.Write(bytes);
            },
            stop.Token
        );

        var said = new List<string>();
        remarks.ReadLines(line => said.AddRange(said.Count < MostRemarks ? [line] : []));
        var failure =
            output.Length > MostOutput ? $"it printed more than {MostOutput >> 20} MB."
            : stop.IsCancellationRequested
                ? $"it did not end within {limit.TotalSeconds:0.###} s. If it needs longer, raise its timeout."
            : exitCode != 0
                ? $"it ended with exit code {exitCode}.\n{(said.Count > 0 ? string.Join('\n', said) : Encoding.UTF8.GetString(output.GetBuffer(), 0, (int)Math.Min(output.Length, 1000)))}".TrimEnd()
            : null;
        if (failure is null && said.Count > 0)
            Workspace.Checkout.Notices.Debug($"{use.Text} said: {string.Join('\n', said)}");
        return (output.ToArray(), failure);
    }
}

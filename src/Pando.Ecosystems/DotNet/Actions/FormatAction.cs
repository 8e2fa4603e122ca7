using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary><c>dotnet format</c>. It takes seconds to start, so one run serves many projects.</summary>
/// <param name="project">The project.</param>
/// <param name="run">What the .NET tasks share.</param>
/// <param name="reach">Says which files a project links. Without it, the action rewrites the sources and does not only check them.</param>
internal sealed partial class FormatAction(DotNetProject project, DotNetContext run, DotNetInputs? reach = null)
    : DotNetAction(project, run)
{
    /// <summary>The exit code for files that are not formatted.</summary>
    private const int Unformatted = 2;

    protected override bool NeedsBuild => false;

    private string[] Options => reach is null ? ["--no-restore"] : ["--verify-no-changes", "--no-restore"];

    public override IReadOnlyList<string> GetArguments(TaskCall call) => Dotnet(call, "format", Options);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        base.AddToKey(call, key);
        key.AddSecret(PartKind.Definition, "command", Options);
    }

    public override Work CreateWork(TaskCall call) =>
        new CommandWork(new Command(GetArguments(call), call.Folder, WithProperties(call)));

    public override IReadOnlyList<CapturedOutput>? RunTogether(
        IReadOnlyList<TaskAction> actions,
        TaskCall call,
        ActionContext context
    )
    {
        var projects = actions.Cast<DotNetAction>().Select(action => action.Project).ToList();
        using var solution = new TemporarySolution(Shared.Checkout, projects);

        // It takes in every project that those of a solution reference, and must not rewrite one that was not asked for.
        var others = Graphs
            .Reachable(projects, next => next.References.Select(reference => reference.Project))
            .Except(projects)
            .Select(other => other.Manifest.Parent)
            .ToList();
        if (reach is null && others.Exists(folder => projects.Exists(member => folder.Holds(member.Manifest))))
            return null;
        var start = Path.GetDirectoryName(Project.GlobalFile) ?? Shared.Checkout.Root.Folder;
        string[] excluded =
            reach is null && others.Count > 0
                ?
                [
                    "--exclude",
                    .. others.Select(folder =>
                        Path.GetRelativePath(start, Shared.Checkout.Root.Absolute(folder)) + "/"
                    ),
                ]
                : [];

        Shared.Checkout.Notices.Debug($"one dotnet format serves {projects.Count} projects");
        var printed = context.Capture(
            new(["dotnet", "format", solution.File, .. Options, .. excluded], start, WithProperties(call))
        );
        var lines = printed.Lines.Select(line => (Text: line, Place: Finding().Match(line))).ToList();
        if (
            printed.ExitCode is not (0 or Unformatted)
            || (printed.ExitCode == Unformatted && !lines.Exists(line => line.Place.Success))
        )
        {
            return null;
        }
        return projects.ConvertAll(member =>
        {
            var inputs = new Lazy<ExternalInputs?>(() => reach?.Of(member));
            var own = lines.FindAll(line =>
                line.Place.Success ? IsAbout(line.Place, member, inputs) : member == Project
            );
            return new CapturedOutput(
                own.Exists(line => line.Place.Success) ? printed.ExitCode : 0,
                string.Join('\n', own.Select(line => line.Text))
            );
        });
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([AmongBuilds, Intermediate]) { Batch = BatchOf(call, string.Join(' ', Options)) };

    [GeneratedRegex(@"\A\s*(?<file>.+?)\(\d+,\d+\): \w+ \w+: .*proj\]\z")]
    private static partial Regex Finding();

    /// <summary>A file that several projects compile is reported under only one of them.</summary>
    private bool IsAbout(Match finding, DotNetProject member, Lazy<ExternalInputs?> inputs) =>
        finding.Value.EndsWith($"[{member.Evaluation.Project}]", StringComparison.Ordinal)
        || (
            Shared.Checkout.Root.Relative(finding.Groups["file"].Value) is var file
            && inputs.Value?.Groups[0].Matches(file) == true
        );
}

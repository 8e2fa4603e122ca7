using Pando.Ecosystems.CustomExecutors;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Features.Rules;

/// <summary>A rule that is a program of the user's: it reads the workspace as JSON, and prints its results.</summary>
/// <param name="context">The workspace and the rule's options.</param>
/// <param name="useNode">The <c>use</c> value that names it in the config.</param>
/// <param name="file">The full path of the program or of its source.</param>
/// <param name="timeout">How long it may run.</param>
internal sealed class CustomRule(RuleContext context, ConfigNode useNode, string file, TimeSpan timeout) : Rule
{
    /// <summary>A rule need not support <c>--schema</c>, and may do its usual work or hang when given it.</summary>
    private static readonly TimeSpan MaxSchemaTimeout = TimeSpan.FromSeconds(10);

    private readonly CustomRuleRunner _runner = new(context.Workspace, useNode.Text!);
    private string[] _commandLine = [];
    private string? _buildError;

    private Workspace Workspace => context.Workspace;

    /// <summary>Compiles the rule if it is C#, and validates its options if it prints a schema for them.</summary>
    public override void Prepare(CancellationToken cancellation)
    {
        try
        {
            _commandLine = BuildCommandLine(cancellation);
        }
        catch (UsageException error)
        {
            // This becomes the rule's finding, so that the other rules still run.
            _buildError = error.Message;
            return;
        }

        var schemaTimeout = timeout < MaxSchemaTimeout ? timeout : MaxSchemaTimeout;
        var result = _runner.Run([.. _commandLine, "--schema"], input: [], schemaTimeout, cancellation);
        if (result.Failure is null)
            OptionsSchema.Validate(result.Output, context.Options, useNode);
    }

    public override IEnumerable<Finding> Evaluate(
        IReadOnlyList<Project> projects,
        IReadOnlySet<Project> failedBuilds,
        CancellationToken cancellation
    )
    {
        if (_buildError is not null)
            return [CreateEvaluationError(_buildError)];

        var request = CustomRuleProtocol.CreateRequest(Workspace, context.Options);
        var result = _runner.Run(_commandLine, request, timeout, cancellation);
        if (result.Failure is not null)
            return [CreateEvaluationError(result.Failure)];

        try
        {
            var findings = CustomRuleProtocol.ParseResponse(Workspace, result.Output);
            var requested = projects.ToHashSet();
            return findings.FindAll(finding => finding.Project is null || requested.Contains(finding.Project));
        }
        catch (FormatException error)
        {
            return [CreateEvaluationError(error.Message)];
        }
    }

    private string[] BuildCommandLine(CancellationToken cancellation) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".cs" => ["dotnet", "exec", CompileCSharp(cancellation)],
            ".js" or ".mjs" or ".cjs" => ["node", file],
            ".py" when !IsExecutable() => [FindPython(), file],
            _ => [file],
        };

    /// <summary>On Windows, <c>python3</c> is usually a stub that opens the Microsoft Store.</summary>
    private static string FindPython() => ProgramPath.Find(OperatingSystem.IsWindows() ? "py" : "python3") ?? "python";

    private bool IsExecutable() => FileStamp.ReadTarget(file).Kind == FileKind.Executable;

    /// <summary>Returns the path of the assembly.</summary>
    private string CompileCSharp(CancellationToken cancellation)
    {
        var builder = new ExecutorBuilder(Workspace.Checkout.Notices, useNode, cancellation, noun: "rule");

        // The embedded file is src/Pando.Rules/Rule.cs, which holds the base classes of the Pando.Rules namespace and
        // an entry point. A file that does not mention that namespace is compiled without them, as a plain program.
        var usesInterface = TextFile.TryRead(file)?.Contains("Pando.Rules", StringComparison.Ordinal) == true;
        var interfaceSource = usesInterface ? new EmbeddedFiles(typeof(CustomRule)).ReadText("Rule.cs") : "";
        return builder.BuildCSharp(file, interfaceSource);
    }

    private Finding CreateEvaluationError(string reason)
    {
        var message = $"the rule {useNode.Text} broke: {reason}";
        var location = new FileLocation(Workspace.Checkout.Root.ToRelative(file));
        return new Finding(Project: null, RuleStatus.Error, message, location) { IsEvaluationError = true };
    }
}

using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Tasks;

namespace Pando.Ecosystems.DotNet;

/// <summary>What the built-in .NET tasks have in common.</summary>
internal abstract class DotNetAction(DotNetProject project, DotNetRun run) : TaskAction
{
    /// <summary>All .NET tasks write to the same <c>obj</c> folders, so only those with the same global properties may overlap.</summary>
    public static readonly Claim Alone = new("msbuild");
    public static readonly Claim AmongBuilds = Alone with { SharedAs = "build" };

    /// <summary>dotnet format writes there too, as an IDE does.</summary>
    protected static readonly Claim Intermediate = new("msbuild's intermediate folders");

    public override bool IsBuiltIn => true;

    public DotNetProject Project => project;

    protected Evaluation Evaluation => project.Evaluation;

    protected DotNetRun Shared => run;

    protected Sdk Sdk => project.Sdk!;

    /// <summary>The global properties of this task.</summary>
    protected virtual IReadOnlyDictionary<string, string> Properties => run.Properties;

    public static IEnumerable<string> PropertyArguments(IEnumerable<KeyValuePair<string, string>> properties) =>
        properties.Select(pair => $"-p:{pair.Key}={(pair.Value.AsSpan().ContainsAny(';', ',') ? $"\"{pair.Value}\"" : pair.Value)}");

    public sealed override TaskNeeds Plan(TaskCall call)
    {
        Refuse(call, "--configuration", "-c", "--configuration");
        Refuse(call, "--property", "-p", "--property", "/p", "/property", "-property");
        run.Restorer.Expect(project, Properties);
        run.Restorer.KeepsLockfiles |= call.KeepsLockfiles;
        return Needs(call);
    }

    public override int Prepare(TaskCall call, TaskOutput output) => run.Restorer.Ensure(project, Properties, force: false, output) ? 0 : 1;

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.Show(PartKind.Tool, ".NET SDK", Sdk.Version);
        key.Show(PartKind.Definition, "project file", project.Manifest.Value);
        key.Show(PartKind.Setting, "dotnet.portable", run.IsPortable ? "true" : "false");
        foreach (var (name, value) in run.Chosen)
            key.Hide(PartKind.Setting, $"property {name}", value);

        var parts = project.WithOutsiders();
        foreach (var (name, value) in run.Variables.SetFor(parts.SelectMany(part => part.Evaluation.Names)))
            key.Hide(PartKind.Variable, name, value);
        foreach (var package in run.Restorer.PackagesOf(project))
            key.Add(PartKind.Package, package.Id, Digest.Of(package.Hash), package.Version);
    }

    protected abstract TaskNeeds Needs(TaskCall call);

    /// <exception cref="UsageException">One of the options is among the arguments after <c>--</c>.</exception>
    protected static void Refuse(TaskCall call, string instead, params string[] options)
    {
        if (call.Arguments.TakeWhile(argument => argument != "--").FirstOrDefault(argument => options.Contains(argument.Split(':', '=')[0], StringComparer.OrdinalIgnoreCase)) is { } refused)
            throw new UsageException($"'{refused}' after -- would reach {call.Id} but not the builds that it stands on. Give pando {instead} before the -- instead.");
    }

    /// <summary>A <c>dotnet</c> command on this project. Its folder is the project's, unless the config moves it.</summary>
    protected string[] Dotnet(TaskCall call, string verb, params IEnumerable<string> options)
    {
        var relative = Path.GetRelativePath(call.Folder, Evaluation.Project);
        return ["dotnet", .. verb.Split(' '), relative.StartsWith('-') ? "./" + relative : relative, .. options, .. call.Arguments];
    }

    protected IEnumerable<string> PropertyOptions(IEnumerable<KeyValuePair<string, string>>? properties = null) =>
        (properties ?? run.Properties).SelectMany(pair => pair.Key.Equals("Configuration", StringComparison.OrdinalIgnoreCase) ? ["-c", pair.Value] : PropertyArguments([pair]));

    /// <summary>Why the worker, whose environment and switches are the same for every project, cannot stand in for the command line.</summary>
    protected string? WhyNotWorker(TaskCall call) =>
        call.Arguments.Count > 0 ? "it has arguments"
        : !Sdk.CanHostWorker ? $"SDK {Sdk.Version} is too old for the worker"
        : call.NeedsOwnProcess ? "it has a timeout, or is interactive"
        : call.OwnVariables.Any() ? "it sets variables of its own"
        : Evaluation.Names.Any(name => name is "PANDO_TASK" or "PANDO_PROJECT_NAME" or "PANDO_PROJECT_ROOT") ? "its project reads the task's variables"
        : DotNetRun.ResponseSwitches(project).Count > 0 ? "Directory.Build.rsp has switches"
        : null;

    /// <summary>The name under which one process can serve this task and others. Null if its settings would not suit them.</summary>
    protected string? BatchOf(TaskCall call, string work) => call.Arguments.Count > 0 || call.NeedsOwnProcess || call.OwnVariables.Any() || call.Folder != Path.GetDirectoryName(Evaluation.Project)
        ? null
        : $"{work} {Project.GlobalFile}";

    /// <summary>For a command that takes no properties. MSBuild reads them from the environment.</summary>
    protected Dictionary<string, string?> WithProperties(TaskCall call) => call.Variables.With([("DOTNET_NOLOGO", "1"), .. run.Chosen.Select(pair => (pair.Key, pair.Value))]);

    protected int RunInWorker(string target, IReadOnlyDictionary<string, string> properties, TaskOutput output)
    {
        const string Switch = "UseSharedCompilation";
        if (target != "Clean" && !"false".Equals(properties.GetValueOrDefault(Switch) ?? Command.Inherited.GetValueOrDefault(Switch), StringComparison.OrdinalIgnoreCase))
            run.Workers.WakeCompiler(Sdk);
        return run.Workers.Build(Sdk, Evaluation.Project, target, properties, output) ? 0 : 1;
    }

    protected int RunPlain(TaskCall call, IReadOnlyList<string> argv, TaskOutput output, string? why = null)
    {
        if (why is not null)
            run.Checkout.Notices.Debug($"{call.Id} runs plain dotnet: {why}");
        return output.Run(new(argv, call.Folder, call.Variables.With(("DOTNET_NOLOGO", "1"))));
    }
}

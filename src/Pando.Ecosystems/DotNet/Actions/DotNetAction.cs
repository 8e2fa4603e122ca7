using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Observing;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// The base of the built-in tasks of a .NET project. It restores the project first, adds the common parts of the cache
/// key, and offers two ways to do the work: in the worker, which is an MSBuild process that all the tasks share, or
/// with a plain <c>dotnet</c> command. "Properties" here are MSBuild's global properties, as <c>-p:</c> sets them.
/// </summary>
/// <remarks>
/// There are four sets of properties, each built on the one before: the user's (<c>dotNet.UserProperties</c>), the
/// run's, which add pando's own (<c>dotNet.Properties</c>), <see cref="TaskProperties"/>, and
/// <see cref="ProjectProperties"/>.
/// </remarks>
internal abstract class DotNetAction(DotNetProject project, DotNetContext dotNet) : TaskAction
{
    /// <summary>The properties that make a target leave the referenced projects alone.</summary>
    protected static readonly Dictionary<string, string> SkipReferences = new()
    {
        ["BuildProjectReferences"] = "false",
    };

    public override bool IsBuiltIn => true;

    public DotNetProject Project => project;

    protected Evaluation Evaluation => project.Evaluation;

    protected DotNetContext DotNetContext => dotNet;

    /// <summary>
    /// Never null here: if a project has no SDK, its tasks report that instead of running this action.
    /// </summary>
    protected Sdk Sdk => project.Sdk!;

    /// <summary>The global properties that this task has in every project.</summary>
    protected virtual IReadOnlyDictionary<string, string> TaskProperties => dotNet.Properties;

    /// <summary>The task's properties, with those of this project's response file and solution.</summary>
    protected IReadOnlyDictionary<string, string> ProjectProperties =>
        field ??= project.Globals.GetForBuild(TaskProperties);

    /// <summary>Whether the task builds the project or needs it built. A solution may exclude such tasks.</summary>
    protected virtual bool NeedsBuild => true;

    /// <summary>
    /// Checks the task's arguments, skips the task if the solution excludes the project, and otherwise registers the
    /// project for the run's shared restore.
    /// </summary>
    public sealed override ActionRequirements GetRequirements(TaskCall call)
    {
        RejectOptions(call, pandoFlag: "--configuration", ["-c", "--configuration"]);
        RejectOptions(call, pandoFlag: "--property", ["-p", "--property", "/p", "/property", "-property"]);

        // A solution maps the requested configuration to one for each project, and may leave a project unbuilt.
        if (NeedsBuild && project.Globals.MapConfiguration(TaskProperties) is { IsBuilt: false })
        {
            var solutionName = Path.GetFileName(project.Globals.NamedSolution!.File);
            return new ActionRequirements([], WhyUncacheable: "its solution does not build it")
            {
                WhySkipped = $"{solutionName} does not build it",
            };
        }

        WarnOfUnknownConfiguration();
        dotNet.Restorer.Register(project, TaskProperties);
        dotNet.Restorer.KeepsLockfiles |= call.KeepsLockfiles;

        var requirements = GetOwnRequirements(call);
        return ReadsRegistry() ? requirements with { WhyUncacheable = "its project reads the registry" } : requirements;
    }

    public override bool Prepare(TaskCall call, ActionContext context) =>
        dotNet.Restorer.EnsureRestored(project, TaskProperties, force: false, context);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddPlain(KeyPartKind.Tool, ".NET SDK", Sdk.Version);
        key.AddPlain(KeyPartKind.Definition, "project file", project.Manifest.Value);
        key.AddPlain(KeyPartKind.Setting, "dotnet.portable", dotNet.IsPortable ? "true" : "false");
        foreach (var (name, value) in dotNet.UserProperties)
            key.AddSecret(KeyPartKind.Setting, $"property {name}", value);

        if (!project.Globals.IsEmpty)
            GlobalPropertiesKey.AddParts(key, project, TaskProperties, dotNet.Checkout.Root.Folder);

        var evaluations = project.GetSelfAndExternalProjects().Select(evaluated => evaluated.Evaluation);
        foreach (var (name, value) in dotNet.Variables.GetVariablesReadBy(evaluations))
            key.AddSecret(KeyPartKind.Variable, name, value);

        foreach (var package in dotNet.Restorer.GetPackages(project))
            key.Add(KeyPartKind.Package, package.Id, Digest.Compute(package.Hash), package.Version);
    }

    public override IKnownTool GetKnownTool() =>
        new MSBuildTool(Sdk, dotNet.Checkout.Root, Evaluation, keysCommit: true);

    /// <summary>Rejects options after <c>--</c> that would have to apply to the task's dependencies too.</summary>
    /// <param name="call">The task's call.</param>
    /// <param name="pandoFlag">The flag of pando's own to use instead.</param>
    /// <param name="options">The options of <c>dotnet</c> to reject.</param>
    /// <exception cref="UsageException">One of the options is among the arguments.</exception>
    protected static void RejectOptions(TaskCall call, string pandoFlag, string[] options)
    {
        // The arguments after a second -- go to the program that dotnet starts.
        foreach (var argument in call.Arguments.TakeWhile(argument => argument != "--"))
        {
            var option = argument.Split(':', '=')[0];
            if (!options.Contains(option, StringComparer.OrdinalIgnoreCase))
                continue;

            throw new UsageException(
                $"'{argument}' after -- would reach {call.Id} but not the builds that it stands on. "
                    + $"Give pando {pandoFlag} before the -- instead."
            );
        }
    }

    /// <summary>The requirements of the particular task. It is not called for a task that is skipped.</summary>
    protected abstract ActionRequirements GetOwnRequirements(TaskCall call);

    /// <summary>The words of a <c>dotnet</c> command on this project, to run in the task's folder.</summary>
    /// <param name="call">The task's call.</param>
    /// <param name="verb">The words before the project file, with spaces between them.</param>
    /// <param name="options">The words after it. The task's own arguments follow these.</param>
    protected string[] CreateCommandLine(TaskCall call, string verb, params IEnumerable<string> options)
    {
        // A path that starts with a hyphen would be read as an option.
        var projectPath = Path.GetRelativePath(call.Folder, Evaluation.Project);
        if (projectPath.StartsWith('-'))
            projectPath = "./" + projectPath;

        return ["dotnet", .. verb.Split(' '), projectPath, .. options, .. call.Arguments];
    }

    /// <summary>The <c>-c</c> and <c>-p</c> options that give a command its global properties.</summary>
    /// <param name="properties">The properties to give in place of the run's own.</param>
    protected IEnumerable<string> GetPropertyOptions(IReadOnlyDictionary<string, string>? properties = null)
    {
        var requested = new SortedDictionary<string, string>(
            (properties ?? dotNet.Properties).ToDictionary(),
            StringComparer.OrdinalIgnoreCase
        );

        // The task may have a default configuration of its own, as pack does, and the solution must map that one.
        var hasNamedSolution = project.Globals.NamedSolution is not null;
        if (hasNamedSolution && TaskProperties.TryGetValue("Configuration", out var configuration))
            requested.TryAdd("Configuration", configuration);

        return project.Globals.GetForCommandLine(requested).SelectMany(ToOptions);
    }

    /// <summary>
    /// Call this while computing the cache key. If the restore has changed the project's imports since it was
    /// evaluated, the known inputs and outputs may be wrong, so this throws to keep the task out of the cache.
    /// </summary>
    /// <exception cref="IOException">The evaluation is out of date.</exception>
    protected void RequireCurrentEvaluation()
    {
        if (project.IsOutdated)
            throw new IOException("its packages changed after the run was planned. The next run will cache it.");
    }

    /// <summary>
    /// Why the task needs plain <c>dotnet</c>, or null. The worker has the same environment and switches for every
    /// project.
    /// </summary>
    protected string? ExplainWhyWorkerCannotRun(TaskCall call)
    {
        if (call.Arguments.Count > 0)
            return "it has arguments";
        if (!Sdk.CanHostWorker)
            return $"SDK {Sdk.Version} is too old for the worker";
        if (call.NeedsOwnProcess)
            return "it has a timeout, or is interactive";
        if (call.ForbidsObserving == dotNet.Workers.AreObserved && ObservationSupport.WhyRefused is null)
            return call.ForbidsObserving ? "it must not be observed" : "it is observed, and the other tasks are not";
        if (call.OwnVariableNames.Any())
            return "it sets variables of its own";
        if (project.ReadsAnyProperty("PANDO_TASK", "PANDO_PROJECT_NAME", "PANDO_PROJECT_ROOT"))
            return "its project reads the task's variables";
        if (project.Globals.ResponseFile.Switches.Count > 0)
            return "its response file has switches";

        // The worker outlives the task, so a later task could not write that assembly again.
        if (OperatingSystem.IsWindows() && project.GetSelfAndReferences().Exists(dotNet.LocksBuiltAssembly))
            return "it loads an MSBuild task that the workspace builds";

        return null;
    }

    /// <summary>Tasks with the same batch name can share one process. Null if this one needs its own.</summary>
    /// <param name="call">The task's call.</param>
    /// <param name="work">Tells kinds of work apart, such as "audit", so that they never share a batch.</param>
    protected string? GetBatchName(TaskCall call, string work)
    {
        var runsInOtherFolder = !call.Folder.Equals(Path.GetDirectoryName(Evaluation.Project), PathCase.Comparison);
        if (call.Arguments.Count > 0 || call.NeedsOwnProcess || call.OwnVariableNames.Any() || runsInOtherFolder)
            return null;

        // A batch runs on a temporary solution, so properties such as SolutionDir would have the wrong values.
        var globals = project.Globals;
        var usesSolutionProperties =
            globals.HasSolutionProperties
            && project.GetSelfAndReferences().Exists(involved => involved.ReadsSolutionProperties);
        if (usesSolutionProperties)
            return null;

        // One process has one SDK, one response file and one configuration.
        var responseFile = globals.ResponseFile.Files.LastOrDefault();
        return $"{work} {project.GlobalJson} {responseFile} {globals.MapConfiguration(TaskProperties)}";
    }

    /// <summary>
    /// The task's environment variables, plus one for each global property that comes from the user, the response file
    /// or the solution. It is for commands that have no <c>-p</c> option: MSBuild reads variables as properties.
    /// </summary>
    protected Dictionary<string, string?> GetVariablesWithProperties(TaskCall call)
    {
        var properties = project.Globals.GetForBuild(dotNet.UserProperties);
        var variables = call.Variables.WithChanges([
            ("DOTNET_NOLOGO", "1"),
            .. properties.Select(property => (property.Key, property.Value)),
        ]);
        return NodeReuse.TurnOffIfHarmful(variables, call);
    }

    /// <summary>Runs an MSBuild target of the project in the worker.</summary>
    /// <param name="target">The MSBuild target, or empty for the project's default ones.</param>
    /// <param name="extraProperties">The properties that this target gets beside the project's.</param>
    /// <param name="context">Takes the log.</param>
    protected ActionResult RunInWorker(
        string target,
        IReadOnlyDictionary<string, string> extraProperties,
        ActionContext context
    )
    {
        var properties = new Dictionary<string, string>(ProjectProperties, StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in extraProperties)
            properties[name] = value;

        // This table tells MSBuild the configuration of each project. It lists every loaded project, so that all the
        // builds of a run get the same value and MSBuild evaluates each project only once.
        if (NeedsSolutionConfiguration())
        {
            var table = SolutionConfiguration.ToXml(dotNet.Projects, TaskProperties);
            properties[SolutionConfiguration.PropertyName] = MSBuildProperties.Escape(table);
        }

        var mayCompile = target != "Clean";
        if (mayCompile)
            StartCompilerServer(properties);

        return dotNet.Workers.Build(
            Sdk,
            Evaluation.Project,
            target,
            properties,
            context.Write,
            context.Observation,
            context.Cancellation
        );
    }

    /// <summary>Starts the compiler server, unless the build is not to use one.</summary>
    protected void StartCompilerServer(IReadOnlyDictionary<string, string> properties)
    {
        const string Name = "UseSharedCompilation";
        var value = properties.GetValueOrDefault(Name) ?? dotNet.Variables.GetValue(Name);
        if (!"false".Equals(value, StringComparison.OrdinalIgnoreCase))
            dotNet.Workers.StartCompilerServer(Sdk);
    }

    /// <summary>The task as plain <c>dotnet</c> runs it.</summary>
    /// <param name="call">The task's call.</param>
    /// <param name="fallbackReason">Why the worker cannot do it. Null for a task that never uses the worker.</param>
    protected CommandWork CreateDotNetCommand(TaskCall call, string? fallbackReason = null) =>
        new(CreatePlainCommand(call, GetArguments(call), fallbackReason));

    /// <summary>
    /// A command with these arguments, in the task's folder and environment. A fallback reason means that it stands in
    /// for the worker: the reason is then logged, and the command gets the solution's configurations as the worker
    /// would.
    /// </summary>
    protected Command CreatePlainCommand(TaskCall call, IReadOnlyList<string> arguments, string? fallbackReason = null)
    {
        var variables = NodeReuse.TurnOffIfHarmful(call.Variables.WithChanges(("DOTNET_NOLOGO", "1")), call);
        if (fallbackReason is null)
            return new Command(arguments, call.Folder, variables);

        dotNet.Checkout.Notices.Debug($"{call.Id} runs plain dotnet: {fallbackReason}");

        // The table of each project's configuration is too long for a command line, so it goes in the environment.
        if (NeedsSolutionConfiguration())
        {
            var projects = DotNetProject.IncludePrerequisites([project]);
            variables[SolutionConfiguration.PropertyName] = SolutionConfiguration.ToXml(projects, TaskProperties);
        }

        return new Command(arguments, call.Folder, variables);
    }

    private static string[] ToOptions(KeyValuePair<string, string> property) =>
        property.Key.Equals("Configuration", StringComparison.OrdinalIgnoreCase)
            ? ["-c", property.Value]
            : [MSBuildProperties.ToArgument(property.Key, property.Value)];

    /// <summary>
    /// Whether the solution that <c>--solution</c> names has build dependencies, or projects in different
    /// configurations. MSBuild must then be given a <see cref="SolutionConfiguration"/> table.
    /// </summary>
    private bool NeedsSolutionConfiguration()
    {
        if (project.Globals.NamedSolution is null)
            return false;

        var ownMapping = project.Globals.MapConfiguration(TaskProperties);
        return dotNet.Projects.Any(other =>
            other.BuildDependencies.Count > 0 || other.Globals.MapConfiguration(TaskProperties) != ownMapping
        );
    }

    private bool ReadsRegistry() =>
        OperatingSystem.IsWindows()
        && project
            .GetSelfAndExternalProjects()
            .Exists(part => part.Evaluation.HasFeature(ProjectFeatures.ReadsRegistry));

    private void WarnOfUnknownConfiguration()
    {
        var globals = project.Globals;
        if (globals.NamedSolution is not { } solution || !solution.Contains(globals.ProjectFile))
            return;
        if (globals.MapConfiguration(TaskProperties) is not null)
            return;

        var configuration = globals.GetRequestedValue("Configuration", TaskProperties);
        var platform = globals.GetRequestedValue("Platform", TaskProperties);
        var requested = string.Join('|', new[] { configuration, platform }.OfType<string>());
        if (requested == "")
            return;

        dotNet.Checkout.Notices.Warn(
            $"{Path.GetFileName(solution.File)} has no configuration {requested}, "
                + "so each of its projects is built as if it were named alone."
        );
    }
}

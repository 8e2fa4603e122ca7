using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>What the built-in .NET tasks have in common.</summary>
internal abstract class DotNetAction(DotNetProject project, DotNetContext run) : TaskAction
{
    /// <summary>All .NET tasks write to the same <c>obj</c> folders, so only those with the same global properties may overlap.</summary>
    public static readonly ResourceClaim Alone = new("msbuild");
    public static readonly ResourceClaim AmongBuilds = Alone with { SharedAs = "build" };

    /// <summary>dotnet format writes there too, as an IDE does.</summary>
    protected static readonly ResourceClaim Intermediate = new("msbuild's intermediate folders");

    protected static readonly Dictionary<string, string> WithoutReferences = new()
    {
        ["BuildProjectReferences"] = "false",
    };

    public override bool IsBuiltIn => true;

    public DotNetProject Project => project;

    protected Evaluation Evaluation => project.Evaluation;

    protected DotNetContext Shared => run;

    protected Sdk Sdk => project.Sdk!;

    /// <summary>The global properties that this task has in every project.</summary>
    protected virtual IReadOnlyDictionary<string, string> Properties => run.Properties;

    /// <summary>The same, with those of this project's response file and solution.</summary>
    protected IReadOnlyDictionary<string, string> ProjectProperties => field ??= project.Globals.ForBuild(Properties);

    /// <summary>Whether it builds the project, or needs it built. A solution may leave such work out.</summary>
    protected virtual bool NeedsBuild => true;

    /// <summary>Whether the named solution builds the projects that this one needs in a way that MSBuild must be told of.</summary>
    private bool NeedsSolutionConfiguration =>
        project.Globals.NamedSolution is not null
        && run.Projects.Any(other =>
            other.BuildDependencies.Count > 0
            || other.Globals.MappingFor(Properties) != project.Globals.MappingFor(Properties)
        );

    public static IEnumerable<string> PropertyArguments(IEnumerable<KeyValuePair<string, string>> properties) =>
        properties.Select(pair =>
            $"-p:{pair.Key}={(pair.Value.AsSpan().ContainsAny(';', ',') ? $"\"{pair.Value}\"" : pair.Value)}"
        );

    public sealed override ActionRequirements GetRequirements(TaskCall call)
    {
        Refuse(call, "--configuration", "-c", "--configuration");
        Refuse(call, "--property", "-p", "--property", "/p", "/property", "-property");
        if (NeedsBuild && project.Globals.MappingFor(Properties) is { IsBuilt: false })
        {
            return new([], "its solution does not build it")
            {
                WhySkipped = $"{Path.GetFileName(project.Globals.NamedSolution!.File)} does not build it",
            };
        }

        WarnOfUnknownConfiguration();
        run.Restorer.Expect(project, Properties);
        run.Restorer.KeepsLockfiles |= call.KeepsLockfiles;
        return GetOwnRequirements(call);
    }

    public override bool Prepare(TaskCall call, ActionContext context) =>
        run.Restorer.Ensure(project, Properties, force: false, context);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddPlain(PartKind.Tool, ".NET SDK", Sdk.Version);
        key.AddPlain(PartKind.Definition, "project file", project.Manifest.Value);
        key.AddPlain(PartKind.Setting, "dotnet.portable", run.IsPortable ? "true" : "false");
        foreach (var (name, value) in run.Chosen)
            key.AddSecret(PartKind.Setting, $"property {name}", value);

        AddGlobalsToKey(key);
        foreach (var (name, value) in run.Variables.SetFor(project.WithOutsiders().Select(part => part.Evaluation)))
            key.AddSecret(PartKind.Variable, name, value);
        foreach (var package in run.Restorer.PackagesOf(project))
            key.Add(PartKind.Package, package.Id, Digest.Of(package.Hash), package.Version);
    }

    protected abstract ActionRequirements GetOwnRequirements(TaskCall call);

    /// <exception cref="UsageException">One of the options is among the arguments after <c>--</c>.</exception>
    protected static void Refuse(TaskCall call, string instead, params string[] options)
    {
        if (
            call
                .Arguments.TakeWhile(argument => argument != "--")
                .FirstOrDefault(argument =>
                    options.Contains(argument.Split(':', '=')[0], StringComparer.OrdinalIgnoreCase)
                ) is
            { } refused
        )
        {
            throw new UsageException(
                $"'{refused}' after -- would reach {call.Id} but not the builds that it stands on. Give pando {instead} before the -- instead."
            );
        }
    }

    /// <summary>A <c>dotnet</c> command on this project. Its folder is the project's, unless the config moves it.</summary>
    protected string[] Dotnet(TaskCall call, string verb, params IEnumerable<string> options)
    {
        var relative = Path.GetRelativePath(call.Folder, Evaluation.Project);
        return
        [
            "dotnet",
            .. verb.Split(' '),
            relative.StartsWith('-') ? "./" + relative : relative,
            .. options,
            .. call.Arguments,
        ];
    }

    /// <param name="properties">Those to give in place of the run's own.</param>
    protected IEnumerable<string> PropertyOptions(IReadOnlyDictionary<string, string>? properties = null)
    {
        var options = new SortedDictionary<string, string>(
            (properties ?? run.Properties).ToDictionary(),
            StringComparer.OrdinalIgnoreCase
        );

        // The command may have a configuration of its own, which a solution maps.
        if (project.Globals.NamedSolution is not null && Properties.TryGetValue("Configuration", out var configuration))
            options.TryAdd("Configuration", configuration);
        return project
            .Globals.ForCommandLine(options)
            .SelectMany(pair =>
                pair.Key.Equals("Configuration", StringComparison.OrdinalIgnoreCase)
                    ? ["-c", pair.Value]
                    : PropertyArguments([pair])
            );
    }

    /// <summary>A task that reads the evaluated project is not cached if its own restore has changed that.</summary>
    /// <exception cref="IOException">It has.</exception>
    protected void RequireCurrentEvaluation()
    {
        if (project.IsOutdated)
            throw new IOException("its packages changed after the run was planned. The next run will cache it.");
    }

    /// <summary>Why the worker, whose environment and switches are the same for every project, cannot stand in for the command line.</summary>
    protected string? WhyNotWorker(TaskCall call) =>
        call.Arguments.Count > 0 ? "it has arguments"
        : !Sdk.CanHostWorker ? $"SDK {Sdk.Version} is too old for the worker"
        : call.NeedsOwnProcess ? "it has a timeout, or is interactive"
        : call.OwnVariables.Any() ? "it sets variables of its own"
        : project.ReadsAny("PANDO_TASK", "PANDO_PROJECT_NAME", "PANDO_PROJECT_ROOT")
            ? "its project reads the task's variables"
        : project.Globals.Response.Switches.Count > 0 ? "its response file has switches"
        : null;

    /// <summary>The name under which one process can serve this task and others. Null if its settings would not suit them.</summary>
    protected string? BatchOf(TaskCall call, string work)
    {
        var hasOwnSettings =
            call.Arguments.Count > 0
            || call.NeedsOwnProcess
            || call.OwnVariables.Any()
            || call.Folder != Path.GetDirectoryName(Evaluation.Project);

        // A batch has a temporary solution, which would stand in for the real one.
        var needsSolution =
            project.Globals.FromSolution.Count > 0
            && project.WithReferences().Exists(part => part.ReadsAny(GlobalProperties.SolutionNames));
        if (hasOwnSettings || needsSolution)
            return null;
        return $"{work} {Project.GlobalFile} {project.Globals.Response.Files.LastOrDefault()} {project.Globals.MappingFor(Properties)}";
    }

    /// <summary>For a command that takes no properties. MSBuild reads them from the environment.</summary>
    protected Dictionary<string, string?> WithProperties(TaskCall call) =>
        call.Variables.With([
            ("DOTNET_NOLOGO", "1"),
            .. project.Globals.ForBuild(run.Chosen).Select(pair => (pair.Key, pair.Value)),
        ]);

    /// <param name="target">Empty for the project's default ones.</param>
    /// <param name="more">The properties that this target has beside the project's.</param>
    /// <param name="output">Gets the log.</param>
    protected ActionResult RunInWorker(string target, IReadOnlyDictionary<string, string> more, ActionContext output)
    {
        const string Switch = "UseSharedCompilation";
        var properties = new Dictionary<string, string>(ProjectProperties, StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in more)
            properties[name] = value;

        // All the builds of a run get the same table, so that MSBuild evaluates each project once.
        if (NeedsSolutionConfiguration)
        {
            properties[SolutionConfiguration.Property] = DotNetContext.Escape(
                SolutionConfiguration.Write(run.Projects, Properties)
            );
        }

        if (
            target != "Clean"
            && !"false".Equals(
                properties.GetValueOrDefault(Switch) ?? run.Variables.ValueOf(Switch),
                StringComparison.OrdinalIgnoreCase
            )
        )
        {
            run.Workers.WakeCompiler(Sdk);
        }
        return run.Workers.Build(Sdk, Evaluation.Project, target, properties, output.Write, output.Cancellation)
            ? ActionResult.Success
            : ActionResult.Failure;
    }

    /// <summary>The task as plain <c>dotnet</c> runs it.</summary>
    /// <param name="call">The task's call.</param>
    /// <param name="why">Why the worker cannot do it, if that is the reason.</param>
    protected CommandWork CreatePlainWork(TaskCall call, string? why = null) =>
        new(CreatePlainCommand(call, GetArguments(call), why));

    protected Command CreatePlainCommand(TaskCall call, IReadOnlyList<string> argv, string? why = null)
    {
        if (why is not null)
            run.Checkout.Notices.Debug($"{call.Id} runs plain dotnet: {why}");

        // The table is too long for a command line.
        var variables = call.Variables.With(("DOTNET_NOLOGO", "1"));
        if (why is not null && NeedsSolutionConfiguration)
        {
            variables[SolutionConfiguration.Property] = SolutionConfiguration.Write(
                Graphs.Reachable([project], next => next.Prerequisites),
                Properties
            );
        }
        return new(argv, call.Folder, variables);
    }

    /// <summary>Only what can change the result, so that a project has one key with a solution and without.</summary>
    private void AddGlobalsToKey(KeyParts key)
    {
        var globals = project.Globals;
        if (globals.IsEmpty)
            return;

        var root = run.Checkout.Root.Folder;
        string Portable(string value) => value.Replace(DotNetContext.Escape(root), "//").Replace(root, "//");
        foreach (var (name, value) in globals.Response.Properties)
            key.AddSecret(PartKind.Setting, $"property {name} of its response file", Portable(value));
        foreach (
            var (name, value) in globals
                .FromSolution.Where(pair => project.ReadsAny(pair.Key))
                .OrderBy(pair => pair.Key, StringComparer.Ordinal)
        )
        {
            key.AddSecret(PartKind.Setting, $"property {name}", Portable(value));
        }

        if (globals.MappingFor(Properties) is not { } mapping)
            return;

        var unmapped = new ProjectConfiguration(
            globals.Asked("Configuration", Properties) ?? "Debug",
            globals.Asked("Platform", Properties) ?? "AnyCPU",
            IsBuilt: true
        );
        if (
            mapping != unmapped
            || Evaluation.Names.Contains("Configuration", StringComparer.OrdinalIgnoreCase)
            || Evaluation.Names.Contains("Platform", StringComparer.OrdinalIgnoreCase)
        )
        {
            key.AddPlain(
                PartKind.Setting,
                "configuration in its solution",
                $"{mapping.Configuration}|{mapping.Platform}"
            );
        }

        // MSBuild treats these as references, and copies their content.
        if (project.BuildDependencies.Count > 0)
        {
            key.AddPlain(
                PartKind.Setting,
                "build dependencies in its solution",
                string.Join(", ", project.BuildDependencies.Select(other => other.FileName))
            );
        }
    }

    private void WarnOfUnknownConfiguration()
    {
        var globals = project.Globals;
        if (
            globals.NamedSolution is not { } solution
            || !solution.Holds(globals.Project)
            || globals.MappingFor(Properties) is not null
        )
        {
            return;
        }

        var asked = string.Join(
            '|',
            new[] { globals.Asked("Configuration", Properties), globals.Asked("Platform", Properties) }.OfType<string>()
        );
        if (asked != "")
        {
            run.Checkout.Notices.Warn(
                $"{Path.GetFileName(solution.File)} has no configuration {asked}, so each of its projects is built as if it were named alone."
            );
        }
    }
}

using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>Elixir projects, as Elixir evaluates them: alone, in umbrellas, or under the root of an Elixir Workspace.</summary>
internal sealed partial class MixEcosystem : PathEcosystem
{
    public const string FileName = "mix.exs";

    private static readonly string[] OtherToolsFiles = [".workspace.exs", ".check.exs"];
    private static readonly string[] Settings = [".credo.exs", ".tool-versions"];

    private readonly Toolchain _toolchain = new(
        "Elixir",
        ["elixir", "--version"],
        ["MIX_ENV", "MIX_TARGET", "MIX_TEST_PARTITION", "ERL_COMPILER_OPTIONS"]
    );
    private readonly Dictionary<WorkspacePath, MixFile> _files = [];
    private readonly List<MixProject> _projects = [];
    private readonly Lazy<MixReader?> _reader;
    private readonly Lazy<string?> _disagreement;
    private readonly MixTaskFinder _finder;

    public MixEcosystem(EcosystemContext context)
        : base(context, "mix", FileName)
    {
        _reader = new(() => ProgramPath.Find("elixir") is { } elixir ? new(context, elixir) : null);
        _finder = new(
            context.Checkout,
            Scan("mix-tasks", MixTaskFinder.Scan),
            () => _reader.Value?.InstalledTasks,
            () => _projects
        );
        _disagreement = new(FindDisagreement);
    }

    public override ManifestSyntax Syntax { get; } =
        new(name => $@"(?<=\{{\s*):{name}\b")
        {
            Version = range => VersionRanges.WithoutSpaces(range).Replace("==", ""),
            OtherManifests = ["rebar.config", "Makefile", "gleam.toml"],
        };

    protected override bool SharesBuildFolder => true;

    public override IReadOnlyList<ColourVariable> ColourVariables =>
        [new("ELIXIR_ERL_OPTIONS", "-elixir ansi_enabled true", Appends: true)];

    public override bool IsToolFolder(WorkspacePath folder) =>
        folder.Name is "deps" or "_build" && HasManifestIn(folder.Parent);

    public override bool IsProject(WorkspacePath manifest) => !MixFile.Unread(Root, manifest, null).IsGroup;

    protected override List<ParsedManifest> Read(List<WorkspacePath> manifests, DiscoveryRequest search)
    {
        // An umbrella above the workspace, or one that the config ignores, still decides who its members are.
        List<WorkspacePath> wanted =
        [
            .. manifests
                .Union(manifests.SelectMany(manifest => Lookups(manifest.Parent, [FileName])).Distinct().Where(Exists))
                .Where(manifest => !_files.ContainsKey(manifest)),
        ];
        var files =
            wanted.Count == 0
                ? []
                : _reader.Value?.Read(wanted)
                    ?? wanted.ConvertAll(manifest => MixFile.Unread(Root, manifest, _toolchain.Lacks("elixir")));
        files.ForEach(file => _files[file.Manifest] = file);
        WarnOfOtherTools(manifests);
        return manifests.ConvertAll(manifest => Read(_files[manifest], search));
    }

    /// <summary>Any name of a script, since an import may reach it through a variable, a join or a wildcard.</summary>
    [GeneratedRegex("""["](?:#\{__DIR__\}/)?([^"\n]+\.exs)["]""")]
    private static partial Regex ImportedConfig();

    [GeneratedRegex("""#\{[^}]*\}""")]
    private static partial Regex Interpolation();

    [GeneratedRegex("""\bSystem\.(?:get_env|fetch_env!?)[\s(]+"(\w+)["]""")]
    private static partial Regex ReadVariable();

    private void WarnOfOtherTools(List<WorkspacePath> manifests)
    {
        var found = manifests
            .Select(manifest => manifest.Parent)
            .Prepend(WorkspacePath.Root)
            .Distinct()
            .SelectMany(folder => OtherToolsFiles.Select(name => folder.Child(name)))
            .Where(Checkout.Sources.Listing.Contains)
            .ToList();
        if (found.Count > 0 && !Context.Settings.HasOwnFile)
        {
            Checkout.Notices.Warn(
                $"pando does not read {string.Join(" or ", found.Take(3))}, so the checks there are not enforced. "
                    + $"Write them under 'checks' and 'rules' in {ConfigFiles.Names[0]}; 'pando init' starts one."
            );
        }
    }

    private ParsedManifest Read(MixFile file, DiscoveryRequest search)
    {
        var project = new MixProject(file, _files, Context.Settings.SharedPaths);
        var list = Upwards(file.Folder)
            .Skip(1)
            .Select(folder => _files.GetValueOrDefault(ManifestIn(folder)))
            .FirstOrDefault(above => above is { IsGroup: true });
        var umbrella = list?.Lists(file.Manifest) == true ? list : null;
        var standsAlone = list?.AppsFolder is null || Checkout.Sources.Listing.Contains(file.Folder.Child("mix.lock"));
        var tasks = TasksOf(project);
        if (umbrella is not null || standsAlone || search.Declared.Contains(file.Manifest))
            _projects.Add(project);

        MixTasks? Above() => umbrella is null ? null : TasksOf(new(umbrella, _files, Context.Settings.SharedPaths));
        TaskDefinition Define(string name) =>
            InOrder(
                new TaskDefinition(name, tasks.Mix(name == "build" && !file.Aliases.Contains(name) ? "compile" : name))
            );
        var members = file.AppsFolder is null ? [] : search.Manifests.Concat(search.Dormant).Where(file.Lists);
        return new(
            new(Kind, file.App ?? FolderName(file.Manifest), file.Folder, file.Manifest)
            {
                Description = file.Settings?["description"]?.Text?.Trim(),
                Tags = [.. file.Tags],
                References = [.. file.Links.Select(link => link.Manifest).Union(members)],
                PathReferences = file.Links,
                EmbeddedProjects = file.Packages.Exists(package => package.Name == "rustler")
                    ?
                    [
                        .. Checkout
                            .Sources.Listing.Under(file.Folder.Child("native"))
                            .ToArray()
                            .Where(path => path.Name is "Cargo.toml"),
                    ]
                    : [],
                Packages = file.Packages,
                Problem = file.Problem,
                Properties = () => [file.Settings!],
                ToolFolders = [project.BuildFolder, project.DependencyFolder],
                ToolClaims = ("mix", tasks.Claims),
                Tasks = () =>
                    file
                        .Aliases.Union(file.IsGroup ? [] : ["build", "test", "format"])
                        .Select(Define)
                        .Concat(
                            file.IsGroup || file.Aliases.Contains(BundleAction.Name)
                                ? []
                                :
                                [
                                    InOrder(
                                        Bundle(file.Manifest, (folder, release) =>
                                            MixDriver.Bundle(tasks, Above(), Root, folder, release)
                                        )
                                    ),
                                ]
                        ),
                GetCoverageSetup = (test, folder) => test.IsBuiltIn ? MixDriver.Measuring(tasks, folder) : null,
                Checks = () => new MixChecks(Checkout, tasks, Above()).All().Select(InOrder),
                FindTask = name => _finder.Finds(project, name) ? Define(name) : null,
                ExternalInputs = () => ReachOf(project, umbrella),
            },
            file.IsGroup || umbrella is not null || standsAlone
                ? null
                : $"it is not among the applications that {list!.Manifest} lists, and has no lockfile of its own",
            file.IsGroup
        );
    }

    private MixTasks TasksOf(MixProject project) => new(_toolchain, project, () => VariablesOf(project.File), Guard);

    /// <summary>The project's configuration files, and those that they import. A part of a name that depends on the environment may be any.</summary>
    private List<Glob> Configuration(MixFile file)
    {
        var patterns = file.Paths("config_path", "config/config.exs")
            .SelectMany(main => new[] { main.Value, main.Parent.Child("runtime.exs").Value });
        IEnumerable<string> Imports(string pattern) =>
            Find([Glob.Exact(WorkspacePath.Root, pattern, Wildcards.Shell)])
                .SelectMany(config =>
                    ImportedConfig()
                        .Matches(config.Text)
                        .Select(import => Interpolation().Replace(import.Groups[1].Value, "*"))
                        .SelectMany(name =>
                            new[] { config.Path.Parent, config.Path, config.Path.Parent.Parent }
                                .Take(name.Contains('/') ? 3 : 1)
                                .Select(start => Root.Resolve(start, name).Value)
                        )
                );
        return Graphs
            .Reachable(patterns, Imports)
            .ConvertAll(pattern => Glob.Exact(WorkspacePath.Root, pattern, Wildcards.Shell));
    }

    private IEnumerable<(WorkspacePath Path, string Text)> Find(IEnumerable<Glob> globs) =>
        GlobSet.Find(Root, [new([.. globs], [])]).Select(path => (path, TextFile.TryRead(Root.Absolute(path)) ?? ""));

    private List<string> VariablesOf(MixFile file) =>
        [
            .. file
                .Variables.Where(name => name != TaskCall.RootVariable)
                .Union(
                    Find(Configuration(file))
                        .SelectMany(config => ReadVariable().Matches(config.Text))
                        .Select(match => match.Groups[1].Value)
                ),
        ];

    private ExternalInputs ReachOf(MixProject project, MixFile? umbrella)
    {
        var file = project.File;
        var read = file.Files.Where(path => path.StartsWith(Checkout.Top.Folder, StringComparison.Ordinal)).ToList();

        // Where it lists a folder to find its dependencies, one that is deleted leaves no edge behind.
        var listed = read.Where(Path.EndsInDirectorySeparator)
            .Select(Root.Relative)
            .Where(folder => !folder.IsOutside)
            .SelectMany(folder => Glob.Parse(folder, $"{{*,*/{FileName}*}}"));
        var folders = file.Paths("elixirc_paths", "lib")
            .Concat(file.Paths("erlc_paths", "src"))
            .Concat(file.Paths("test_paths", "test"))
            .Select(Glob.Literal);
        Glob[] named =
        [
            .. Configuration(file),
            .. file.AffectedBy.SelectMany(pattern => Glob.Parse(file.Folder, pattern)),
        ];
        return new(
            [
                new(
                    read.Select(Root.Relative)
                        .Concat(Lookups(file.Folder, Settings))
                        .Concat(umbrella is null ? [] : [umbrella.Manifest]),
                    [new(named, [])]
                ),
                new([], [new([.. folders, .. listed], [])]) { SourcesOnly = true },
                .. (umbrella?.Links ?? [])
                    .Where(link => link.Manifest != file.Manifest)
                    .Select(link => Folder(link.Manifest.Parent)),
            ],
            [new MixLockSlice(file.Lockfile, project.Required)]
        );
    }

    private void Guard()
    {
        if (Context.Settings.SharedPaths.Dependencies is { } folder && _disagreement.Value is { } disagreement)
        {
            throw Context.Settings.SharedPaths.Place.Error(
                $"the Mix projects cannot share {folder}: {disagreement}. Lock one version in both, or remove 'dependencies' from sharedPaths."
            );
        }
    }

    private string? FindDisagreement()
    {
        var locked = _projects
            .Select(project => project.File.Lockfile)
            .Distinct()
            .Order()
            .SelectMany(file =>
                (MixLock.At(Root.Absolute(file))?.Apps.Values.ToList() ?? []).Select(app => (File: file, App: app))
            );
        var clashes = locked
            .GroupBy(entry => entry.App.Name)
            .Select(copies => copies.DistinctBy(copy => copy.App.Version).ToList())
            .Where(copies => copies.Count > 1)
            .Select(copies =>
                $"{copies[0].App.Name} is {string.Join(" and ", copies.Select(copy => $"{copy.App.Version} in {copy.File}"))}"
            )
            .ToList();
        return clashes.Count == 0 ? null : string.Join("; ", clashes);
    }
}

using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Go;

/// <summary>Go modules, joined by <c>go.work</c> or by <c>replace</c> with a path.</summary>
internal sealed class GoEcosystem(EcosystemContext context) : PathEcosystem(context, "go", "go.mod")
{
    private const string WorkName = "go.work";

    private readonly Toolchain _toolchain = new(
        "Go",
        ["go", "version"],
        ["GOFLAGS", "GOOS", "GOARCH", "GOAMD64", "GOARM*", "GOEXPERIMENT", "GODEBUG", "GOTOOLCHAIN", "CGO_*", "CC"]
    );
    private readonly Dictionary<WorkspacePath, GoFile?> _files = [];

    public override ManifestSyntax Syntax { get; } =
        new(name => $"""^(?!module\b).*(?<![^\s"]){name}"?\s""")
        {
            Version = version => "v" + version.Trim().TrimStart('v').Replace("+incompatible", ""),
        };

    private SourceScanCache Sources => field ??= Scan("go-imports", GoSource.Scan);

    public override bool IsProject(WorkspacePath manifest) => true;

    public override PackageReference? PackageIn(Func<byte[]?> manifest) =>
        manifest() is { } content && new GoFile("", content).Module is { } module ? new(module, null) : null;

    protected override List<ParsedManifest> Read(List<WorkspacePath> manifests, DiscoveryRequest search)
    {
        var missing = ProgramPath.Find("go") is null ? _toolchain.Lacks("go") : null;
        return manifests.ConvertAll(manifest => Read(manifest, search, missing));
    }

    private GoFile? File(WorkspacePath path) =>
        _files.TryGetValue(path, out var known)
            ? known
            : _files[path] = Disk.TryRead(Root.Absolute(path)) is { } content ? new(path.Value, content) : null;

    private ParsedManifest Read(WorkspacePath manifest, DiscoveryRequest search, string? missing)
    {
        var (folder, file) = (manifest.Parent, File(manifest) ?? new(manifest.Value, []));
        var work = Lookups(folder, [WorkName])
            .Where(path => File(path) is not null)
            .Select(WorkspacePath? (path) => path)
            .FirstOrDefault();
        var members = work is null
            ? []
            : File(work.Value)!.Uses.Select(used => ManifestIn(Root.Resolve(work.Value.Parent, used))).ToList();
        var (isMember, workProblem) = (members.Contains(manifest), work is null ? null : File(work.Value)!.Problem);
        members = isMember ? members : [];

        var sources = SourcesBelow(folder, search, "{go,s,c,h}");
        var mentions = new Lazy<List<(WorkspacePath File, string Text)>>(() =>
            [
                .. Listed(folder, sources)
                    .Where(source => source.Name.EndsWith(".go"))
                    .SelectMany(source => Sources.Of(source).Select(mention => (source, mention.Text))),
            ]
        );
        var resolve = Resolver(isMember ? [work!.Value, .. members] : [manifest], members);
        var links = LinksOf(file, resolve, members, mentions).FindAll(link => link.Manifest != manifest);
        var tasks = new GoTasks(
            _toolchain,
            LeavesWork: work is not null && !isMember,
            HasPackages: new(() =>
                Listed(folder, sources)
                    .Any(source =>
                        source.Name.EndsWith("_test.go")
                        || (source.Name.EndsWith(".go") && !Sources.Of(source).Contains(new(GoSource.Constrained)))
                    )
            )
        );
        return new(
            new(Kind, file.Module ?? FolderName(manifest), folder, manifest)
            {
                References = links.ConvertAll(link => link.Manifest),
                PathReferences = links,
                MayCycle = true,
                Companions = () => members,
                Packages = [.. file.Requires.Where(required => resolve(required) is null).Distinct()],
                Problem = missing
                    ?? file.Problem
                    ?? workProblem
                    ?? (file.Module is null ? $"{manifest}: it has no 'module' line." : null),
                Properties = () =>
                    [
                        MapNode.OfTexts(
                            new(new(manifest.Value, ""), 0, 0),
                            file.Directives.Where(line => line.Words.Length == 1)
                                .DistinctBy(line => line.Verb)
                                .Select(line => (line.Verb, line.Words[0]))
                        ),
                    ],

                Tasks = () => tasks.All().Append(Bundle(manifest, tasks.Bundle)).Select(InOrder),
                GetCoverageSetup = (test, into) =>
                    !test.IsBuiltIn
                        ? null
                        : new(test)
                        {
                            Arguments =
                            [
                                $"-coverprofile={Path.Join(into, "go.out")}",
                                $"-coverpkg={string.Join(',', links.Select(link => $"{link.Name}/...").Prepend("./..."))}",
                            ],
                        },
                Checks = () =>
                    GoChecks
                        .Of(
                            tasks,
                            needsWork: isMember
                                && links.Exists(link =>
                                    !file.Replacements.Any(replacement => replacement.Module == link.Name)
                                ),
                            () => Listed(folder, sources).Select(source => source.Below(folder).ToString())
                        )
                        .Select(InOrder),
                ExternalInputs = () => ReachOf(manifest, isMember ? work : null, members, sources, mentions.Value),
            },
            work is null
            || isMember
            || workProblem is not null
            || Checkout.Sources.Listing.Contains(folder.Child("go.sum"))
                ? null
                : $"it is not among the modules that {work} uses, and has no go.sum of its own"
        )
        {
            Siblings = members,
        };
    }

    /// <summary>Gives the manifest that a required module is taken from, if that is a local one.</summary>
    /// <param name="deciding">The files whose replacements count, the strongest first.</param>
    /// <param name="members">The workspace's modules, which go before any replacement.</param>
    private Func<PackageReference, WorkspacePath?> Resolver(List<WorkspacePath> deciding, List<WorkspacePath> members)
    {
        var used = members.ToLookup(member => File(member)?.Module);
        var replacements = deciding
            .SelectMany(path =>
                (File(path)?.Replacements ?? [])
                    .OrderBy(replacement => replacement.Version is null)
                    .Select(replacement => (path, replacement))
            )
            .ToLookup(pair => pair.replacement.Module);
        return required =>
            used.Contains(required.Name) ? used[required.Name].First()
            : replacements[required.Name]
                .FirstOrDefault(pair => (pair.replacement.Version ?? required.Version) == required.Version)
                is (var path, { Folder: { } folder })
                ? ManifestIn(Root.Resolve(path.Parent, folder))
            : null;
    }

    private List<PathReference> LinksOf(
        GoFile file,
        Func<PackageReference, WorkspacePath?> resolve,
        List<WorkspacePath> members,
        Lazy<List<(WorkspacePath File, string Text)>> mentions
    )
    {
        IEnumerable<PathReference> Local(GoFile? of, Func<PackageReference, WorkspacePath?> by) =>
            (of?.Requires ?? [])
                .Select(required => by(required) is { } target ? new PathReference(required.Name, target) : null)
                .OfType<PathReference>();
        var links = Local(file, resolve).ToList();
        if (members.Count == 0)
        {
            // Only the main module's replacements count, so it may make local what a dependency would fetch.
            var below = Graphs.Reachable(links, link => Local(File(link.Manifest), resolve));
            return
            [
                .. links.Union(
                    below.SelectMany(link =>
                        Local(File(link.Manifest), resolve)
                            .Except(Local(File(link.Manifest), Resolver([link.Manifest], [])))
                    )
                ),
            ];
        }

        // In a workspace, a module may import another, or what another requires, without requiring it.
        var modules = members
            .Select(member => new PathReference(File(member)?.Module ?? "", member))
            .Union(members.SelectMany(member => Local(File(member), resolve)))
            .OrderByDescending(link => link.Name!.Length)
            .ToList();
        var imported = mentions
            .Value.Select(mention => mention.Text + "/")
            .Distinct()
            .Select(import => modules.Find(link => import.StartsWith(link.Name + "/", StringComparison.Ordinal)));
        return [.. links.Union(imported.OfType<PathReference>())];
    }

    private ExternalInputs ReachOf(
        WorkspacePath manifest,
        WorkspacePath? work,
        List<WorkspacePath> members,
        FileGroup sources,
        List<(WorkspacePath File, string Text)> mentions
    )
    {
        Glob[] embedded =
        [
            .. mentions
                .Where(mention => mention.Text.StartsWith(GoSource.Embed, StringComparison.Ordinal))
                .SelectMany(mention =>
                    Glob.Parse(mention.File.Parent, mention.Text[GoSource.Embed.Length..] + "{,/**}")
                ),
        ];
        Glob[] vendored = work is null ? [] : [Glob.Literal(work.Value.Parent.Child("vendor"))];
        // An import may belong to a module of any shorter path.
        var imported = mentions
            .Select(mention => mention.Text)
            .Where(text => !text.Contains(' '))
            .Distinct()
            .SelectMany(import => new WorkspacePath(import).AndAbove())
            .Select(path => path.Value);
        var required = new SortedSet<string>(
            (_files[manifest]?.Requires.Select(module => module.Name) ?? []).Concat(imported),
            StringComparer.Ordinal
        );
        return new(
            [
                sources,
                new(
                    Lookups(manifest.Parent, [WorkName]),
                    embedded.Length + vendored.Length == 0 ? [] : [new([.. embedded, .. vendored], [])]
                ),
            ],
            work is null || required.Count == 0
                ? []
                :
                [
                    new ChecksumSlice(new(work + ".sum"), required),
                    .. members.Where(member => member != manifest).Select(member => new SiblingSlice(member, required)),
                ]
        );
    }
}

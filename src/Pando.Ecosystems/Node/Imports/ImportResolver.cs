using System.Collections.Frozen;
using Pando.Ecosystems.Common;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>
/// Works out where the imports of one project lead: to other projects, to packages, or to files outside every project.
/// A specifier is the text that an import names, such as <c>../util</c> or <c>@shop/ui</c>. A resolver is used once.
/// </summary>
internal sealed class ImportResolver(
    Checkout checkout,
    IProjectFiles workspace,
    ILookup<string, Project> packagesByName,
    AliasFinder aliasFinder,
    Project project
)
{
    private const string BuiltInModuleNames =
        "assert buffer child_process cluster console constants crypto dgram dns domain events fs http http2 https "
        + "inspector module net os path process punycode querystring readline repl stream string_decoder sys timers "
        + "tls tty url util v8 vm wasi worker_threads zlib";

    /// <summary>Node gives its own module for these names, even where a package has one of them.</summary>
    private static readonly FrozenSet<string> BuiltInModules = BuiltInModuleNames.Split(' ').ToFrozenSet();

    private readonly ProjectImports _result = new([], [], []);
    private readonly Queue<WorkspacePath> _filesToScan = new();

    /// <summary>
    /// Scans the project's sources, and the files outside every project that they import. The callback returns the
    /// specifier and line of each import in a file.
    /// </summary>
    public ProjectImports ResolveAll(Func<WorkspacePath, SourceMatch[]> scan)
    {
        foreach (var source in workspace.ListSources(project))
            EnqueueIfSource(source);

        while (_filesToScan.TryDequeue(out var file))
        {
            var aliases = aliasFinder.GetPathAliases(file.Parent);
            _result.Files.UnionWith(aliases.ConfigFiles);
            foreach (var (specifier, line) in scan(file))
                AddImport(file, line, specifier, aliases);
        }

        return _result;
    }

    private void EnqueueIfSource(WorkspacePath file)
    {
        if (ImportScanner.IsSource(file.Name))
            _filesToScan.Enqueue(file);
    }

    private void AddImport(WorkspacePath file, int line, string specifier, PathAliases aliases)
    {
        foreach (var alternative in ListAlternatives(specifier))
        {
            // Bundlers allow a query after the path, as in "./icon.svg?raw".
            var withoutQuery = alternative.Split('?')[0];

            // Node takes backslashes on Windows. The specifier is the text of a literal, in which each is doubled.
            var withSlashes = OperatingSystem.IsWindows() ? withoutQuery.Replace(@"\\", "/") : withoutQuery;
            foreach (var target in Resolve(file, withSlashes, aliases))
                _result.Imports.Add(new Import(file, line, specifier, target));
        }
    }

    /// <summary>
    /// A name such as <c>#db</c> may be a path alias (from <c>paths</c> in <c>tsconfig.json</c>), or an entry in the
    /// manifest's <c>imports</c>. So this gives both the name itself and what that entry maps it to.
    /// </summary>
    private IEnumerable<string> ListAlternatives(string specifier)
    {
        if (specifier.StartsWith('#') && project.Manifest is { } manifest)
            return aliasFinder.ExpandSubpathImport(manifest, specifier).Prepend(specifier);
        return [specifier];
    }

    /// <summary>Returns the other projects that an import leads to, and records the files that it involves.</summary>
    private List<Project> Resolve(WorkspacePath importer, string specifier, PathAliases aliases)
    {
        var isRelative = specifier.Split('/')[0] is "." or "..";
        List<WorkspacePath> paths = isRelative
            ? [checkout.Root.Resolve(importer.Parent, specifier)]
            : [.. aliases.Expand(specifier)];

        if (ModuleFiles.FindExisting(checkout, paths) is { } file)
            return ResolveExistingFile(file);

        // No file is at any of the paths. A catch-all alias, such as baseUrl, turns even "react" into "src/react", so a
        // path that merely ends with the specifier does not show that the import is local.
        if (!isRelative)
            paths.RemoveAll(path => path.Value.EndsWith(specifier, PathCase.Comparison));

        // A file that has not been built yet still belongs to the project that will build it.
        var owners = FindOwners(paths);
        if (owners.Contains(project))
            return [];

        AddPossiblyDeletedFiles(importer, paths);
        var namesPackage = !isRelative && owners.Count == 0;
        return namesPackage ? ResolvePackageName(specifier) : owners;
    }

    private List<Project> ResolveExistingFile(WorkspacePath file)
    {
        var owners = FindOwners([file]);
        if (owners.Count > 0)
            return owners.Contains(project) ? [] : owners;

        // A file outside every project is an input of this one, and its own imports count too.
        var isNew = _result.Files.Add(file);
        if (isNew)
            EnqueueIfSource(file);
        return [];
    }

    /// <summary>An installed file belongs to no project, even if it lies in a project's folder.</summary>
    private List<Project> FindOwners(List<WorkspacePath> paths) =>
        [
            .. paths
                .Where(path => !path.Value.Contains("node_modules", StringComparison.Ordinal))
                .SelectMany(workspace.FindOwners)
                .Distinct(),
        ];

    /// <summary>
    /// An imported file may be missing because it has just been deleted, or because the package that would have built
    /// it has. Either deletion must affect this project. So the inputs get each file that the path could mean, and a
    /// <c>package.json</c> in each folder above it, short of the folders that also hold the importer.
    /// </summary>
    private void AddPossiblyDeletedFiles(WorkspacePath importer, List<WorkspacePath> missingPaths)
    {
        foreach (var path in missingPaths)
        {
            _result.Files.UnionWith(ModuleFiles.ListCandidates(path));

            var possiblePackageFolders = path.SelfAndAncestors().TakeWhile(folder => !folder.Contains(importer));
            _result.Files.UnionWith(possiblePackageFolders.Select(folder => folder.Child(PackageJson.FileName)));
        }
    }

    /// <summary>
    /// Returns the other projects that an import such as <c>@shop/ui/button</c> names, and records the name of the
    /// package.
    /// </summary>
    private List<Project> ResolvePackageName(string specifier)
    {
        var name = PackageNames.SplitSpecifier(specifier).Package;

        // A name such as "node:fs", "virtual:icons" or "#db" is not that of a package either.
        if (BuiltInModules.Contains(name) || name.AsSpan().ContainsAny(':', '#'))
            return [];

        _result.Packages.Add(name);
        var candidates = packagesByName[name].Where(other => other != project).ToList();
        if (candidates.Count == 0)
            return [];

        // A package that the manifest takes from a registry is not the workspace's, whatever its name.
        if (project.Discovered.Packages.Any(package => package.Name == name))
            return [];

        // If several projects have the name, those that the manifest links to are the ones that are meant.
        var linked = candidates.FindAll(other => project.Discovered.References.Contains(other.Manifest!.Value));
        return linked.Count > 0 ? linked : candidates;
    }
}

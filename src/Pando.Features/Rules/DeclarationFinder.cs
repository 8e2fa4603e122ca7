using System.Text.RegularExpressions;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>Finds the line that declares something. The toolchains that read manifests do not say, so it is looked for in the text.</summary>
internal sealed class DeclarationFinder(Workspace workspace)
{
    private readonly Dictionary<string, ManifestSyntax> _dialects = workspace.Ecosystems.ToDictionary(
        ecosystem => ecosystem.Kind,
        ecosystem => ecosystem.Syntax
    );
    private readonly Dictionary<WorkspacePath, string> _texts = [];
    private readonly Dictionary<string, Regex> _patterns = [];
    private readonly Dictionary<(Project, Project), FileLocation?> _edges = [];

    public static FileLocation? Of(Project project) =>
        project.Manifest is { } manifest ? new(manifest) : Of(project.Settings.Node);

    public static FileLocation? Of(ConfigNode? node) =>
        node?.Place is { Line: > 0 } place ? new(new(place.Source.Name), place.Line) : null;

    public ManifestSyntax DialectOf(Project project) => _dialects.GetValueOrDefault(project.Kind, ManifestSyntax.None);

    /// <summary>The reference in a manifest; else the entry in the config; else the import.</summary>
    public FileLocation? OfEdge(Project from, Project to) =>
        _edges.TryGetValue((from, to), out var known)
            ? known
            : _edges[(from, to)] = from.Discovered.PathReferences.Where(link => link.Manifest == to.Manifest)
                .Select(link => FindDependency(from, link.Alias ?? link.Name!))
                .FirstOrDefault()
                ?? Of(from.Settings.DependsOn.FirstOrDefault(name => workspace.Named(name.Text!).Contains(to)))
                ?? (
                    workspace.Settings.FollowsImports
                        ? workspace
                            .ImportsOf(from)
                            ?.Imports.Where(import => import.Target == to)
                            .Select(import => new FileLocation(import.File, import.Line))
                            .FirstOrDefault()
                        : null
                )
                ?? Of(from);

    public FileLocation? OfDependency(Project project, string name) => FindDependency(project, name) ?? Of(project);

    /// <summary>A version may stand in a file that the project inherits, as a central one does.</summary>
    public FileLocation? OfVersion(Project project, PackageReference package) =>
        All(project, DialectOf(project).Declaration(Regex.Escape(package.Name)))
            .Where(spot =>
                package.Version is not null
                && TextOf(project, spot.File)
                    .Split('\n')[spot.Line!.Value - 1]
                    .Contains(package.Version, StringComparison.Ordinal)
            )
            .FirstOrDefault()
        ?? OfDependency(project, package.Name);

    /// <summary>A value that a toolchain worked out has no line of its own. It is an element of MSBuild, a keyword of Mix, or a directive of Go.</summary>
    public FileLocation? OfSetting(Project project, string name, ConfigNode value) =>
        project.Kind != "mix" && Of(value) is { } written ? written
        : Regex.Escape(name.Split('.')[^1]) is var key
            ? All(project, $@"(?i:<{key})[\s>]|\b{key}:|^{key}\s").FirstOrDefault() ?? Of(project)
        : null;

    public FileLocation? OfTag(Project project, string tag) =>
        Of(project.Settings.Node?["tags"]?.Items.FirstOrDefault(item => item.Text == tag))
        ?? All(project, $@"(?<=(?i:tags)[^<\]]*)(?<![\w-]){Regex.Escape(tag)}(?![\w:-])").FirstOrDefault()
        ?? Of(project);

    private FileLocation? FindDependency(Project project, string name) =>
        All(project, DialectOf(project).Declaration(Regex.Escape(name))).FirstOrDefault();

    /// <summary>The first match in each of its files, the manifest first.</summary>
    private IEnumerable<FileLocation> All(Project project, string pattern)
    {
        foreach (var file in project.Manifest is { } manifest ? project.Discovered.Inherits().Prepend(manifest) : [])
        {
            if (TextOf(project, file) is var text && Compiled(pattern).Match(text) is { Success: true } match)
                yield return new(file, text.AsSpan(0, match.Index).Count('\n') + 1);
        }
    }

    private Regex Compiled(string pattern) =>
        _patterns.TryGetValue(pattern, out var known)
            ? known
            : _patterns[pattern] = new(pattern, RegexOptions.Multiline);

    /// <summary>Without its comments, but with all its lines.</summary>
    private string TextOf(Project project, WorkspacePath file) =>
        _texts.TryGetValue(file, out var known)
            ? known
            : _texts[file] = Compiled(DialectOf(project).Comment)
                .Replace(TextFile.TryRead(workspace.Checkout.Root.Absolute(file)) ?? "", comment =>
                    new('\n', comment.ValueSpan.Count('\n'))
                );
}

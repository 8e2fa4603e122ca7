using System.Text.RegularExpressions;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>
/// Finds the file and line that declare a dependency, a version, a setting or a tag. The toolchains that read manifests
/// report no lines, so this searches the text. If a search finds nothing, the result is the project's own location.
/// </summary>
internal sealed class DeclarationFinder(Workspace workspace)
{
    private readonly Dictionary<string, ManifestSyntax> _syntaxByKind = workspace.Ecosystems.ToDictionary(
        ecosystem => ecosystem.Kind,
        ecosystem => ecosystem.Syntax
    );
    private readonly Dictionary<WorkspacePath, string> _textCache = [];
    private readonly Dictionary<string, Regex> _regexCache = [];
    private readonly Dictionary<(Project From, Project To), FileLocation?> _edgeCache = [];

    /// <summary>The project's manifest, or its entry in the config if it has no manifest.</summary>
    public static FileLocation? LocateProject(Project project) =>
        project.Manifest is { } manifest ? new FileLocation(manifest) : LocateNode(project.Settings.Node);

    /// <summary>How the project's kind of manifest writes names, versions, dependencies and comments.</summary>
    public ManifestSyntax GetSyntax(Project project) =>
        _syntaxByKind.GetValueOrDefault(project.Kind, ManifestSyntax.None);

    /// <summary>Where one project comes to depend on another.</summary>
    public FileLocation? LocateEdge(Project from, Project to)
    {
        if (_edgeCache.TryGetValue((from, to), out var cached))
            return cached;

        var location = FindReference(from, to) ?? FindDependsOn(from, to) ?? FindImport(from, to);
        location ??= LocateProject(from);
        _edgeCache[(from, to)] = location;
        return location;
    }

    public FileLocation? LocateDependency(Project project, string name) =>
        FindDependency(project, name) ?? LocateProject(project);

    /// <summary>
    /// Where a package's version is written. That may be a file that the project inherits, as with central package
    /// management.
    /// </summary>
    public FileLocation? LocateVersion(Project project, PackageReference package)
    {
        foreach (var location in FindDependencyInEachFile(project, package.Name))
        {
            if (package.Version is not null && LineContains(project, location, package.Version))
                return location;
        }

        return LocateDependency(project, package.Name);
    }

    /// <summary>
    /// Where a setting of the manifest is written. A value that a toolchain computed has no line of its own, so then
    /// this looks for an MSBuild element, a Mix keyword or a Go directive with the setting's name.
    /// </summary>
    public FileLocation? LocateSetting(Project project, string name, ConfigNode value)
    {
        // Mix's values are parsed from the JSON that Elixir prints, so their lines are not those of mix.exs.
        if (project.Kind != ProjectKinds.Mix && LocateNode(value) is { } location)
            return location;

        // For the name "version", this matches "<Version>", "version:", or "version " at the start of a line.
        var key = Regex.Escape(name.Split('.')[^1]);
        var pattern = $@"(?i:<{key})[\s>]|\b{key}:|^{key}\s";
        return FindInEachFile(project, pattern).FirstOrDefault() ?? LocateProject(project);
    }

    /// <summary>Looks in the config first, and then for the tag after the word "tags" in the manifest.</summary>
    public FileLocation? LocateTag(Project project, string tag)
    {
        var tagNode = project.Settings.Node?["tags"]?.Items.FirstOrDefault(item => item.Text == tag);
        if (LocateNode(tagNode) is { } location)
            return location;

        // For the tag "web", this matches in <Tags>api;web</Tags> and in "tags": ["web"], but not "web-ui" or "web:a".
        var pattern = $@"(?<=(?i:tags)[^<\]]*)(?<![\w-]){Regex.Escape(tag)}(?![\w:-])";
        return FindInEachFile(project, pattern).FirstOrDefault() ?? LocateProject(project);
    }

    private static FileLocation? LocateNode(ConfigNode? node)
    {
        if (node?.Location is not { Line: > 0 } place)
            return null;

        return new FileLocation(new WorkspacePath(place.Source.Name), place.Line);
    }

    private FileLocation? FindReference(Project from, Project to)
    {
        var reference = from.Discovered.PathReferences.FirstOrDefault(candidate => candidate.Manifest == to.Manifest);
        return reference is null ? null : FindDependency(from, reference.Alias ?? reference.Name!);
    }

    private FileLocation? FindDependsOn(Project from, Project to) =>
        LocateNode(from.Settings.DependsOn.FirstOrDefault(name => workspace.FindByNameOrPath(name.Text!).Contains(to)));

    private FileLocation? FindImport(Project from, Project to)
    {
        if (!workspace.Settings.FollowsImports)
            return null;

        var import = workspace.GetImports(from)?.Imports.Find(candidate => candidate.Target == to);
        return import is null ? null : new FileLocation(import.File, import.Line);
    }

    private FileLocation? FindDependency(Project project, string name) =>
        FindDependencyInEachFile(project, name).FirstOrDefault();

    private IEnumerable<FileLocation> FindDependencyInEachFile(Project project, string name) =>
        FindInEachFile(project, GetSyntax(project).GetDeclarationPattern(Regex.Escape(name)));

    /// <summary>The first match in the manifest, and then the first in each file that the project inherits.</summary>
    private IEnumerable<FileLocation> FindInEachFile(Project project, string pattern)
    {
        if (project.Manifest is not { } manifest)
            yield break;

        foreach (var file in project.Discovered.GetInheritedFiles().Prepend(manifest))
        {
            var text = ReadWithoutComments(project, file);
            var match = GetRegex(pattern).Match(text);
            if (match.Success)
                yield return new FileLocation(file, Line: text.AsSpan(0, match.Index).Count('\n') + 1);
        }
    }

    private bool LineContains(Project project, FileLocation location, string text)
    {
        var lines = ReadWithoutComments(project, location.File).Split('\n');
        return lines[location.Line!.Value - 1].Contains(text, StringComparison.Ordinal);
    }

    private Regex GetRegex(string pattern)
    {
        if (_regexCache.TryGetValue(pattern, out var cached))
            return cached;

        var regex = new Regex(pattern, RegexOptions.Multiline);
        _regexCache[pattern] = regex;
        return regex;
    }

    /// <summary>Each comment is replaced by its line breaks, so that line numbers stay right.</summary>
    private string ReadWithoutComments(Project project, WorkspacePath file)
    {
        if (_textCache.TryGetValue(file, out var cached))
            return cached;

        var comments = GetRegex(GetSyntax(project).CommentPattern);
        var original = workspace.Checkout.Root.ReadTextOrEmpty(file);
        var text = comments.Replace(original, comment => new string('\n', comment.ValueSpan.Count('\n')));
        _textCache[file] = text;
        return text;
    }
}

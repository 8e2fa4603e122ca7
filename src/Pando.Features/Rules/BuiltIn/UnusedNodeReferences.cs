using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Ecosystems.Node.Imports;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>
/// Finds the workspace packages that a Node package declares and never uses. Besides an import, a use may be the
/// package's name, or that of a program it installs, in a script, a settings file or a style sheet.
/// </summary>
internal static class UnusedNodeReferences
{
    /// <summary>
    /// The part of a plugin's name that its tool lets a settings file leave out: <c>eslint-plugin-a</c> may be written
    /// as <c>a</c>, and <c>@acme/eslint-config-b</c> as <c>@acme/b</c>.
    /// </summary>
    private const string PluginPrefixPattern = "/?(?:eslint|babel|stylelint)-(?:config|plugin|preset)-?";

    public static List<UnusedReference> Find(Workspace workspace, Project project)
    {
        var imports = workspace.GetImports(project)!;
        var notImported = project
            .Discovered.PathReferences.Where(reference => !IsImported(reference, imports))
            .ToList();
        if (notImported.Count == 0)
            return [];

        var texts = ReadTextsThatMayNamePackages(workspace, project);
        var unused = new List<UnusedReference>();
        foreach (var reference in notImported)
        {
            foreach (var dependency in project.Dependencies)
            {
                if (dependency.Manifest == reference.Manifest && !IsUsedByName(reference.Alias!, dependency, texts))
                    unused.Add(new UnusedReference(reference.Manifest, "no file imports or names it"));
            }
        }

        return unused;
    }

    private static bool IsImported(PathReference reference, ProjectImports imports) =>
        imports.Packages.Contains(reference.Alias ?? "")
        || imports.Imports.Exists(import => import.Target.Manifest == reference.Manifest);

    private static List<string> ReadTextsThatMayNamePackages(Workspace workspace, Project project)
    {
        var manifestValues = project
            .Discovered.GetProperties()[0]
            .Entries.Where(entry => CanKeyUsePackages(entry.Key))
            .Select(entry => entry.Value.ToJson());
        var fileContents = workspace
            .Inputs.ListSources(project)
            .Where(file => file != project.Manifest && CanFileUsePackages(file))
            .Select(file => workspace.Checkout.Root.ReadTextOrEmpty(file));

        return [.. fileContents, .. manifestValues];
    }

    /// <summary>
    /// Whether a package's name under this key of <c>package.json</c> counts as a use. "ependencies" matches
    /// <c>dependencies</c> as well as <c>devDependencies</c> and the like.
    /// </summary>
    private static bool CanKeyUsePackages(string manifestKey) =>
        !manifestKey.Contains("ependencies", StringComparison.Ordinal)
        && manifestKey is not ("name" or "description" or "keywords" or "pando");

    private static bool CanFileUsePackages(WorkspacePath file)
    {
        var name = file.Name;

        // A lockfile and pando's own config name a dependency without using it.
        if (name.Contains("lock", StringComparison.Ordinal) || ConfigFiles.IsProjectFile(name))
            return false;

        var extension = Path.GetExtension(name);
        var isToolConfig = name is ['.', ..] || name.Contains(".config.", StringComparison.Ordinal);
        var isData = extension is ".json" or ".jsonc" or ".yaml" or ".yml" or ".toml";
        var isStyleSheet = extension is ".css" or ".scss" or ".sass" or ".less";
        var isPageOrScript = extension is ".html" or ".mdx" or ".sh";
        return ImportScanner.IsComponent(name) || isToolConfig || isData || isStyleSheet || isPageOrScript;
    }

    private static bool IsUsedByName(string packageName, Project dependency, List<string> texts)
    {
        // The compiler loads type declarations without anything naming them.
        if (packageName.StartsWith("@types/", StringComparison.Ordinal))
            return true;

        var shortPluginName = Regex.Replace(packageName, PluginPrefixPattern, "/").Trim('/');
        var names = GetProgramNames(dependency).Append(packageName).Append(shortPluginName);
        return names.Any(name => name != "" && texts.Exists(text => ContainsWord(text, name)));
    }

    /// <summary>A <c>bin</c> that is a single path installs one program, named after the package.</summary>
    private static IEnumerable<string> GetProgramNames(Project package)
    {
        if (package.Discovered.GetProperties()[0]["bin"] is not { } bin)
            return [];

        var unscopedName = package.Discovered.Name.Split('/')[^1];
        return bin.Entries.Select(entry => entry.Key).DefaultIfEmpty(unscopedName);
    }

    private static bool ContainsWord(string text, string word) =>
        Regex.IsMatch(text, $@"(?<![\w@.-]){Regex.Escape(word)}(?![\w.-])");
}

using System.Collections.Concurrent;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// The members that the root of a workspace depends on, such as a shared ESLint config. They are installed at the root,
/// where every package can use them as tools, so their sources are inputs of the other packages.
/// </summary>
internal sealed class RootTools
{
    private static readonly char[] WordSeparators = [.. " \t\n&|;()'\"`/=", Path.DirectorySeparatorChar];

    private readonly ToolSet _allTools;
    private readonly List<NodePackage> _configPackages;
    private readonly ILookup<string, NodePackage> _toolsByProgram;
    private readonly ConcurrentDictionary<NodePackage, ToolSet> _setsByTool = new();

    /// <param name="rootDependencies">The packages that the root links to.</param>
    public RootTools(List<NodePackage> rootDependencies)
    {
        _allTools = CreateSetWithDependencies(rootDependencies);
        _configPackages = rootDependencies.FindAll(HasConfigInName);
        _toolsByProgram = rootDependencies
            .SelectMany(tool => tool.Manifest.Programs.Select(program => (program.Name, Tool: tool)))
            .ToLookup(pair => ProgramPath.GetPlainName(pair.Name), pair => pair.Tool);
    }

    /// <summary>Selects the tools that one package may use.</summary>
    public List<ToolSet> SelectToolSets(NodePackage package)
    {
        if (!_allTools.Packages.Contains(package))
            return [_allTools];

        // This package is itself among the tools, and the root may depend on all its members. They must not all become
        // inputs of each other. So a tool counts only if it has "config" in its name, or if this package's scripts name
        // one of its programs. A tool that is this package, or that depends on it, never counts.
        var scriptWords = package.Manifest.Scripts.Values.SelectMany(script => script.Split(WordSeparators));
        var toolsInScripts = scriptWords.SelectMany(word => _toolsByProgram[ProgramPath.GetPlainName(word)]);
        var toolSets = _configPackages.Concat(toolsInScripts).Select(GetSet).Distinct();
        return [.. toolSets.Where(set => !set.Packages.Contains(package))];
    }

    private static bool HasConfigInName(NodePackage package) =>
        package.Manifest.Name?.Contains("config", StringComparison.Ordinal) == true;

    /// <summary>
    /// Follows the tools' links to other packages of the repository. A root that only groups its members is left out,
    /// with all that is reached only through it.
    /// </summary>
    private static ToolSet CreateSetWithDependencies(IEnumerable<NodePackage> tools)
    {
        var packages = Graphs
            .FindReachable(tools, package => package.IsGroup ? [] : package.Links.Values)
            .FindAll(package => !package.IsGroup);

        Glob[] folders = [.. packages.Select(package => Glob.ForPath(package.Manifest.Folder))];
        GlobSet[] globs = folders.Length == 0 ? [] : [new GlobSet(folders, [])];
        return new ToolSet(packages, new FileGroup([], globs) { ExcludesIgnoredFiles = true, IsShared = true });
    }

    private ToolSet GetSet(NodePackage tool) => _setsByTool.GetOrAdd(tool, _ => CreateSetWithDependencies([tool]));
}

/// <summary>Some tools, with the packages that they link to, and the source files of all of them.</summary>
internal sealed record ToolSet(List<NodePackage> Packages, FileGroup Sources);

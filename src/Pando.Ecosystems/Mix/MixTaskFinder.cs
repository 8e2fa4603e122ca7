using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Says whether Mix would find a task for a project, without starting Mix. A task is a module under <c>Mix.Tasks</c>:
/// in Mix itself, in an archive, in the project, or in a dependency, which Mix compiles if it has to.
/// </summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="scanCache">Says which task modules each source file defines.</param>
/// <param name="getInstalledTasks">
/// Gives the task modules of Mix itself and of its archives, or null if Elixir cannot be run.
/// </param>
/// <param name="projects">All the Mix projects. The list may still grow until the first question is asked.</param>
internal sealed partial class MixTaskFinder(
    WorkspaceRoot root,
    SourceScanCache scanCache,
    Func<IReadOnlySet<string>?> getInstalledTasks,
    IReadOnlyList<MixProject> projects
)
{
    private const string TaskModulePrefix = "Mix.Tasks.";

    /// <summary>The packages of well-known tasks that are not named after their package.</summary>
    private static readonly Dictionary<string, string> PackagesByTask = new()
    {
        ["docs"] = "ex_doc",
        ["dialyzer"] = "dialyxir",
        ["phx"] = "phoenix",
        ["coveralls"] = "excoveralls",
        ["deps.audit"] = "mix_audit",
        ["check"] = "ex_check",
    };

    private readonly ConcurrentDictionary<MixFile, HashSet<string>> _modulesByProject = new();
    private readonly ConcurrentDictionary<string, HashSet<string>?> _modulesByPackage = new();

    /// <summary>Finds the task modules that a source file defines, without their <c>Mix.Tasks.</c> prefix.</summary>
    public static IEnumerable<SourceMatch> Scan(string text)
    {
        // A nested module's name starts with those of the modules around it. Indentation tells which those are.
        var openModules = new List<(int Indent, string Name)>();
        foreach (Match definition in ModuleDefinition().Matches(text))
        {
            var indent = definition.Groups["indent"].Length;
            var name = definition.Groups["name"].Value;
            openModules.RemoveAll(outer => outer.Indent >= indent);
            openModules.Add((indent, name));

            // Indentation only suggests nesting, so the name as it is written counts too.
            var nestedName = string.Join('.', openModules.Select(module => module.Name));
            string[] possibleNames = [name, nestedName];
            foreach (var module in possibleNames.Distinct())
            {
                if (module.StartsWith(TaskModulePrefix, StringComparison.Ordinal))
                    yield return new SourceMatch(module[TaskModulePrefix.Length..]);
            }
        }
    }

    public bool HasTask(MixProject project, string task)
    {
        if (!ValidTaskName().IsMatch(task))
            return false;

        var module = ToModuleName(task);
        return IsInstalled(task, module) || IsDefinedLocally(project, module) || IsInPackage(project, task, module);
    }

    /// <summary>Turns <c>deps.unlock_all</c> into <c>Deps.UnlockAll</c>.</summary>
    private static string ToModuleName(string task)
    {
        static string ToPascalCase(string name)
        {
            var words = name.Split('_', StringSplitOptions.RemoveEmptyEntries);
            return string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        }

        return string.Join('.', task.Split('.').Select(ToPascalCase));
    }

    private static string GuessPackage(string task)
    {
        var firstPart = task.Split('.')[0];
        return PackagesByTask.GetValueOrDefault(task) ?? PackagesByTask.GetValueOrDefault(firstPart) ?? firstPart;
    }

    [GeneratedRegex(@"(?<indent>[ \t]*)\bdefmodule[\s(]+(?<name>[\w.]+)")]
    private static partial Regex ModuleDefinition();

    [GeneratedRegex(@"\A[a-z][a-z0-9_]*(?:\.[a-z0-9_]+)*\z")]
    private static partial Regex ValidTaskName();

    private bool IsInstalled(string task, string module)
    {
        if (getInstalledTasks() is { } installedModules)
            return installedModules.Contains(module);

        // Elixir cannot be run, so only the tasks that every Mix has are assumed.
        return task == "compile" || task.StartsWith("deps.", StringComparison.Ordinal);
    }

    private bool IsDefinedLocally(MixProject project, string module) =>
        project.LocalManifests.Exists(file => _modulesByProject.GetOrAdd(file, ScanProject).Contains(module));

    private bool IsInPackage(MixProject project, string task, string module)
    {
        var lockfile = MixLock.TryRead(root, project.File.Lockfile);
        var lockedApps = lockfile?.FindWithDependencies(project.RequiredPackages) ?? [];
        var likelyPackage = GuessPackage(task);

        foreach (var package in project.RequiredPackages.Union(lockedApps.Select(app => app.Name)))
        {
            // A package that has not been fetched cannot be scanned, so it is assumed to have the tasks that are named
            // after it. Running such a task makes Mix report the missing package.
            var modules = _modulesByPackage.GetOrAdd(package, ScanPackage);
            var hasTask = modules is null ? package == likelyPackage : modules.Contains(module);
            if (hasTask)
                return true;
        }

        return false;
    }

    private HashSet<string> ScanProject(MixFile file)
    {
        var sourceFolders = new GlobSet([.. file.ElixirFolders.Select(Glob.ForPath)], []);
        return ScanFiles(GlobSet.Find(root, [sourceFolders]).Append(file.Manifest));
    }

    /// <summary>Returns null if no project has fetched the package.</summary>
    private HashSet<string>? ScanPackage(string package)
    {
        static bool MayHoldTasks(WorkspacePath folder) => folder.Name is not ("test" or "priv" or "assets" or "_build");

        var fetchedFolders = projects
            .Select(project => project.DependencyFolder.Child(package))
            .Distinct()
            .Where(folder => Directory.Exists(root.ToAbsolute(folder)))
            .ToList();
        if (fetchedFolders.Count == 0)
            return null;

        return ScanFiles(fetchedFolders.SelectMany(folder => Disk.Walk(root, folder, MayHoldTasks)));
    }

    private HashSet<string> ScanFiles(IEnumerable<WorkspacePath> files)
    {
        var elixirFiles = files.Where(file => file.Name.EndsWith(".ex") || file.Name is MixFile.FileName);
        return [.. elixirFiles.SelectMany(scanCache.GetMatches).Select(module => module.Text)];
    }
}

using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Config.Turbo;

/// <summary>
/// Translates a workspace's <c>turbo.json</c> files, of Turborepo 1 or 2, into pando's tasks. The root file defines
/// tasks for every package (<c>build</c>), for one package (<c>web#build</c>) and for the workspace itself
/// (<c>//#build</c>). A package's own file can then change the tasks that it inherits.
/// </summary>
internal sealed class TurboConfig
{
    /// <summary>Turborepo's name for the workspace itself.</summary>
    private const string RootPackage = "//";

    /// <summary>In a list, it asks to keep the inherited items.</summary>
    private const string ExtendsToken = "$TURBO_EXTENDS$";

    private readonly ConfigReader _reader;
    private readonly ConfigNode _rootFile;

    /// <summary>The root file's tasks for every package, by name.</summary>
    private readonly Dictionary<string, ConfigNode> _commonTasks = [];

    /// <summary>The root file's <c>package#task</c> entries, by package. Each entry's key is the task's name.</summary>
    private readonly ILookup<string, MapEntry> _tasksByPackage;

    /// <summary>
    /// Caches the translation of <see cref="_commonTasks"/>, for the packages that change none of them. It differs only
    /// by the environment variables that a web framework adds, such as <c>NEXT_PUBLIC_*</c>, so those are the key.
    /// </summary>
    private readonly Dictionary<string, TaskLayer> _translatedCommonTasks = [];

    private TurboConfig(ConfigReader reader, ConfigNode rootFile)
    {
        _reader = reader;
        _rootFile = rootFile;
        Globals = new TurboGlobals(rootFile);

        var tasks = TurboFile.GetTasks(rootFile);
        foreach (var task in tasks.Where(task => !HasPackagePrefix(task)))
            _commonTasks[task.Key] = MakeCommandTheDefault(task.Value);

        _tasksByPackage = tasks.Where(HasPackagePrefix).ToLookup(GetPackageName, RemovePackagePrefix);
    }

    public TurboGlobals Globals { get; }

    /// <summary>
    /// Reads the root file. Null if the workspace has no <c>turbo.json</c>, or only one that is meant for a package.
    /// </summary>
    public static TurboConfig? Read(ConfigReader reader)
    {
        var rootFile = TurboFile.Read(reader, WorkspacePath.Root);
        if (rootFile is null)
            return null;
        if (rootFile["extends"] is not { } extends)
            return new TurboConfig(reader, rootFile);

        reader.Notices.Warn(
            $"{extends.Location}: this file extends a turbo.json outside the workspace, so pando does "
                + "not act on it. Run pando where the root turbo.json is."
        );
        return null;
    }

    /// <summary>Whether the root file has a task by this name, for every package or for one.</summary>
    public bool DefinesTask(string name) =>
        _commonTasks.ContainsKey(name) || _tasksByPackage.Any(tasks => tasks.Any(task => task.Key == name));

    /// <summary>Translates the <c>//#name</c> tasks, which belong to the workspace.</summary>
    public TaskLayer GetWorkspaceTasks()
    {
        var tasks = _tasksByPackage[RootPackage].ToDictionary(task => task.Key, task => task.Value);
        return TranslateTasks(tasks, frameworkVariables: [], isWorkspace: true);
    }

    /// <summary>Translates the tasks of one package.</summary>
    /// <param name="name">The package's name.</param>
    /// <param name="configFolder">Its folder, if it has a <c>turbo.json</c> of its own.</param>
    /// <param name="dependencies">The packages that it uses, which tell its framework.</param>
    /// <param name="findFolder">Finds the folder of a package that it extends.</param>
    public TaskLayer GetPackageTasks(
        string name,
        WorkspacePath? configFolder,
        IEnumerable<string> dependencies,
        Func<string, WorkspacePath?> findFolder
    )
    {
        var frameworkVariables = WebFramework.InferTurboVariables(dependencies);
        if (configFolder is null && !_tasksByPackage.Contains(name))
            return GetCommonTasks(frameworkVariables);

        // The root file's package#task replaces the common definition of that task, and is not merged with it.
        var tasks = new Dictionary<string, ConfigNode>(_commonTasks);
        foreach (var task in _tasksByPackage[name])
            tasks[task.Key] = task.Value;

        // The package's own file, and those that it extends, are merged into the result instead.
        var files = configFolder is { } folder ? ReadExtendsChain(folder, findFolder, visited: []) : [];
        foreach (var task in files.SelectMany(TurboFile.GetTasks))
            tasks[task.Key] = ExtendTask(tasks.GetValueOrDefault(task.Key), task.Value);

        return TranslateTasks(tasks, frameworkVariables, isWorkspace: false);
    }

    private static bool HasPackagePrefix(MapEntry task) => task.Key.Contains('#');

    private static string GetPackageName(MapEntry task) => task.Key.Split('#', 2)[0];

    private static MapEntry RemovePackagePrefix(MapEntry task) => task with { Key = task.Key.Split('#', 2)[1] };

    /// <summary>
    /// Renames <c>command</c> to <c>defaultCommand</c>, since a command that is given for every package runs only where
    /// a package has no script of that name.
    /// </summary>
    private static MapNode MakeCommandTheDefault(ConfigNode task) =>
        MapNode.Create(
            task.Location,
            task.Entries.Select(entry => entry.Key == "command" ? entry with { Key = "defaultCommand" } : entry)
        );

    /// <summary>Applies a package's definition of a task to the one that it inherits.</summary>
    private static ConfigNode ExtendTask(ConfigNode? inherited, ConfigNode changes)
    {
        // "extends": false starts the task afresh. With no other key, it removes the task.
        var startsAfresh = changes["extends"]?.Boolean == false;
        if (startsAfresh && changes.Entries.Count() == 1)
            return MapNode.Create(changes.Location, ("enabled", ScalarNode.FromBoolean(changes.Location, false)));

        var wasRemoved = inherited?["enabled"]?.Boolean == false;
        var baseTask = startsAfresh || wasRemoved ? null : inherited;

        MapEntry ExtendEntry(MapEntry entry) => entry with { Value = ExtendList(baseTask?[entry.Key], entry.Value) };

        return ConfigNode.Merge(baseTask, MapNode.Create(changes.Location, changes.Entries.Select(ExtendEntry)))!;
    }

    /// <summary>A list replaces the inherited one, unless it holds <see cref="ExtendsToken"/>.</summary>
    private static ConfigNode ExtendList(ConfigNode? inherited, ConfigNode value)
    {
        if (!value.Texts.Contains(ExtendsToken))
            return value;

        var addedItems = value.Items.Where(item => item.Text != ExtendsToken);
        return new ListNode(value.Location, [.. inherited?.Items ?? [], .. addedItems]);
    }

    private TaskLayer GetCommonTasks(string[] frameworkVariables)
    {
        var key = string.Join(' ', frameworkVariables);
        if (!_translatedCommonTasks.TryGetValue(key, out var layer))
        {
            layer = TranslateTasks(_commonTasks, frameworkVariables, isWorkspace: false);
            _translatedCommonTasks[key] = layer;
        }

        return layer;
    }

    /// <summary>Reads a package's file and those that it extends. Each comes after the files that it extends.</summary>
    private List<ConfigNode> ReadExtendsChain(
        WorkspacePath folder,
        Func<string, WorkspacePath?> findFolder,
        HashSet<WorkspacePath> visited
    )
    {
        if (folder.IsRoot || !visited.Add(folder))
            return [];
        if (TurboFile.Read(_reader, folder) is not { } file)
            return [];

        // A file that another package extends configures more than its own folder. The first folder visited is the
        // package's own, so any later one was reached through "extends".
        var isExtendedByOther = visited.Count > 1;
        if (isExtendedByOther)
            _reader.AddWorkspaceWideFiles(TurboFile.ListCandidates(folder).Select(_reader.Root.ToAbsolute));

        WarnOfRootOnlyKeys(file);

        var chain = new List<ConfigNode>();
        var extendedPackages = (file["extends"]?.Items ?? []).Where(package => package.Text != RootPackage);
        foreach (var package in extendedPackages)
        {
            if (findFolder(package.Text!) is not { } extendedFolder)
                throw package.Location.CreateError($"there is no package '{package.Text}' to extend.");

            chain.AddRange(ReadExtendsChain(extendedFolder, findFolder, visited));
        }

        chain.Add(file);
        return chain;
    }

    private void WarnOfRootOnlyKeys(ConfigNode packageFile)
    {
        var globals = packageFile.Entries.Where(entry =>
            entry.Key is "envMode" or "concurrency" || entry.Key.StartsWith("global", StringComparison.Ordinal)
        );
        var qualifiedTasks = TurboFile.GetTasks(packageFile).Where(HasPackagePrefix);
        foreach (var entry in globals.Concat(qualifiedTasks))
            _reader.Notices.Warn($"{entry.Location}: '{entry.Key}' counts only in the root turbo.json. Move it there.");
    }

    private TaskLayer TranslateTasks(
        Dictionary<string, ConfigNode> tasks,
        string[] frameworkVariables,
        bool isWorkspace
    )
    {
        ConfigNode? TranslateTask(ConfigNode task) =>
            TurboTask.Translate(task, new TurboEnvironment(task, Globals, frameworkVariables), isWorkspace);

        var translated = MapNode.Create(
            _rootFile.Location,
            tasks.Select(task => (task.Key, TranslateTask(task.Value)))
        );
        return new TaskLayer(translated, IsProjectSpecific: false);
    }
}

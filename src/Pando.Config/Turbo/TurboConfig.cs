using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Config.Turbo;

/// <summary>
/// The <c>turbo.json</c> files of a workspace, versions 1 and 2, as a layer of tasks for each package.
/// </summary>
internal sealed class TurboConfig
{
    private const string RootPackage = "//";
    private const string Inherited = "$TURBO_EXTENDS$";

    private readonly ConfigReader _reader;
    private readonly ConfigNode _root;

    /// <summary>The root's tasks for every package, by name.</summary>
    private readonly Dictionary<string, ConfigNode> _general = [];

    /// <summary>The root's <c>package#task</c> entries, by package, each under the task's name.</summary>
    private readonly ILookup<string, MapEntry> _singledOut;

    /// <summary>The layers of the packages that nothing singles out, by the variables of their framework.</summary>
    private readonly Dictionary<string, TaskLayer> _common = [];

    private TurboConfig(ConfigReader reader, ConfigNode root)
    {
        _reader = reader;
        _root = root;
        Globals = new(root);

        var tasks = TurboFile.TasksOf(root).ToLookup(task => task.Key.Contains('#'));
        foreach (var task in tasks[false])
            _general[task.Key] = WithCommandAsDefault(task.Value);
        _singledOut = tasks[true]
            .ToLookup(task => task.Key.Split('#', 2)[0], task => task with { Key = task.Key.Split('#', 2)[1] });
    }

    public TurboGlobals Globals { get; }

    /// <summary>The <c>//#name</c> tasks, which are the workspace's.</summary>
    public TaskLayer ForWorkspace =>
        Translate(_singledOut[RootPackage].ToDictionary(task => task.Key, task => task.Value), [], isWorkspace: true);

    /// <summary>The files that every package depends on.</summary>
    public IEnumerable<string> GlobalInputs => Globals.Inputs;

    /// <summary>Null if the workspace has no such file, or only a package's.</summary>
    public static TurboConfig? Read(ConfigReader reader)
    {
        var root = TurboFile.Read(reader, WorkspacePath.Root);
        if (root?["extends"] is not { } extends)
            return root is null ? null : new(reader, root);

        reader.Notices.Warn(
            $"{extends.Place}: this file extends a turbo.json outside the workspace, so pando does "
                + "not act on it. Run pando where the root turbo.json is."
        );
        return null;
    }

    public static IEnumerable<WorkspacePath> FilesIn(WorkspacePath folder) => TurboFile.PathsIn(folder);

    /// <summary>Whether the root file has a task by this name, for every package or for one.</summary>
    public bool Defines(string task) =>
        _general.ContainsKey(task) || _singledOut.Any(tasks => tasks.Any(entry => entry.Key == task));

    /// <param name="name">The package's name.</param>
    /// <param name="ownFolder">Its folder, if it has a <c>turbo.json</c> of its own.</param>
    /// <param name="dependencies">The packages that it uses, which tell its framework.</param>
    /// <param name="folderOf">Finds a package that it extends.</param>
    public TaskLayer For(
        string name,
        WorkspacePath? ownFolder,
        IEnumerable<string> dependencies,
        Func<string, WorkspacePath?> folderOf
    )
    {
        var inferred = WebFramework.InferAsTurbo(dependencies);
        if (ownFolder is null && !_singledOut.Contains(name))
            return FindCommon(inferred);

        // What the root says of one package's task replaces all that it says of that task in general.
        var tasks = new Dictionary<string, ConfigNode>(_general);
        foreach (var task in _singledOut[name])
            tasks[task.Key] = task.Value;

        var files = ownFolder is { } folder ? ReadChain(folder, folderOf, []) : [];
        foreach (var task in files.SelectMany(TurboFile.TasksOf))
            tasks[task.Key] = Extend(tasks.GetValueOrDefault(task.Key), task.Value);
        return Translate(tasks, inferred, isWorkspace: false);
    }

    /// <summary>A command for every package gives way to a package's own script.</summary>
    private static MapNode WithCommandAsDefault(ConfigNode task) =>
        MapNode.Of(
            task.Place,
            task.Entries.Select(entry => entry.Key == "command" ? entry with { Key = "defaultCommand" } : entry)
        );

    private static ConfigNode Extend(ConfigNode? inherited, ConfigNode changes)
    {
        var standsAlone = changes["extends"]?.Flag == false;
        if (standsAlone && changes.Entries.Count() == 1)
            return MapNode.Of(changes.Place, ("enabled", ScalarNode.Of(changes.Place, false)));

        var basis = standsAlone || inherited?["enabled"]?.Flag == false ? null : inherited;
        var extended = changes.Entries.Select(entry =>
            entry with
            {
                Value = ExtendList(basis?[entry.Key], entry.Value),
            }
        );
        return ConfigNode.Merge(basis, MapNode.Of(changes.Place, extended))!;
    }

    /// <summary>A list replaces the inherited one, unless it asks to extend it.</summary>
    private static ConfigNode ExtendList(ConfigNode? inherited, ConfigNode value)
    {
        if (!value.Texts.Contains(Inherited))
            return value;
        var added = value.Items.Where(item => item.Text != Inherited);
        return new ListNode(value.Place, [.. inherited?.Items ?? [], .. added]);
    }

    private TaskLayer FindCommon(string[] inferred)
    {
        var key = string.Join(' ', inferred);
        if (!_common.TryGetValue(key, out var layer))
        {
            layer = Translate(_general, inferred, isWorkspace: false);
            _common[key] = layer;
        }

        return layer;
    }

    /// <summary>A package's file, after those that it extends.</summary>
    private List<ConfigNode> ReadChain(
        WorkspacePath folder,
        Func<string, WorkspacePath?> folderOf,
        HashSet<WorkspacePath> seen
    )
    {
        if (folder.IsRoot || !seen.Add(folder))
            return [];
        if (TurboFile.Read(_reader, folder) is not { } file)
            return [];
        if (seen.Count > 1)
            _reader.Governs(FilesIn(folder).Select(_reader.Root.Absolute));
        WarnOfRootKeys(file);

        var chain = new List<ConfigNode>();
        foreach (var name in (file["extends"]?.Items ?? []).Where(name => name.Text != RootPackage))
        {
            var extended = folderOf(name.Text!)
                ?? throw name.Place.Error($"there is no package '{name.Text}' to extend.");
            chain.AddRange(ReadChain(extended, folderOf, seen));
        }

        chain.Add(file);
        return chain;
    }

    private void WarnOfRootKeys(ConfigNode packageFile)
    {
        var globals = packageFile.Entries.Where(entry =>
            entry.Key is "envMode" or "concurrency" || entry.Key.StartsWith("global", StringComparison.Ordinal)
        );
        var qualified = TurboFile.TasksOf(packageFile).Where(task => task.Key.Contains('#'));
        foreach (var entry in globals.Concat(qualified))
            _reader.Notices.Warn($"{entry.Place}: '{entry.Key}' counts only in the root turbo.json. Move it there.");
    }

    private TaskLayer Translate(Dictionary<string, ConfigNode> tasks, string[] inferred, bool isWorkspace)
    {
        ConfigNode? TranslateOne(ConfigNode task) =>
            TurboTask.Translate(task, new(task, Globals, inferred), isWorkspace);
        return new(MapNode.Of(_root.Place, tasks.Select(task => (task.Key, TranslateOne(task.Value)))), IsOwn: false);
    }
}

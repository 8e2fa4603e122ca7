using Pando.Config.Syntax;
using Pando.Platform.Files;

namespace Pando.Config.Turbo;

/// <summary>The <c>turbo.json</c> files of a workspace, versions 1 and 2, as a layer of tasks for each Node package.</summary>
internal sealed class TurboConfig
{
    private const string RootPackage = "//";
    private static readonly string[] Names = ["turbo.json", "turbo.jsonc"];
    private static readonly Shape Tasks = new MapShape(new RecordShape(
        new("dependsOn", Shape.Texts), new("inputs", Shape.Texts), new("outputs", Shape.Texts), new("env", Shape.Texts), new("passThroughEnv", Shape.Texts), new("dotEnv", Shape.Texts),
        new("cache", Shape.Flag), new("persistent", Shape.Flag), new("interactive", Shape.Flag), new("extends", Shape.Flag), new("description", Shape.Text))
    { IsOpen = true });

    private static readonly RecordShape File = new(
        new("tasks", Tasks), new("pipeline", Tasks), new("extends", Shape.Texts), new("envMode", new WordShape("strict", "loose", "infer")),
        new("globalDependencies", Shape.Texts), new("globalDotEnv", Shape.Texts), new("globalEnv", Shape.Texts), new("globalPassThroughEnv", Shape.Texts))
    { IsOpen = true };

    private readonly ConfigReader _reader;
    private readonly ConfigNode _root;
    private readonly HashSet<string> _singledOut;
    private readonly Dictionary<string, TaskLayer> _common = [];

    private TurboConfig(ConfigReader reader, ConfigNode root)
    {
        (_reader, _root) = (reader, root);
        _singledOut = [.. TasksOf(root).Where(task => task.Key.Contains('#')).Select(task => task.Key.Split('#')[0])];
    }

    /// <summary>The <c>//#name</c> tasks, which are the workspace's.</summary>
    public TaskLayer ForWorkspace => Translate(Own(RootPackage), [], isWorkspace: true);

    /// <summary>The files that every package depends on.</summary>
    public IEnumerable<string> GlobalInputs => TurboTask.GlobalInputs(_root);

    /// <summary>Null if the workspace has no such file.</summary>
    public static TurboConfig? Read(ConfigReader reader) => ReadIn(reader, WorkspacePath.Root) is { } root && root["extends"] is null ? new(reader, root) : null;

    public static IEnumerable<WorkspacePath> FilesIn(WorkspacePath folder) => Names.Select(name => folder.Child(name));

    /// <param name="name">The package's name.</param>
    /// <param name="ownFolder">Its folder, if it has a <c>turbo.json</c> of its own.</param>
    /// <param name="dependencies">The packages that it uses, which tell its framework.</param>
    /// <param name="folderOf">Finds a package that it extends.</param>
    public TaskLayer For(string name, WorkspacePath? ownFolder, IEnumerable<string> dependencies, Func<string, WorkspacePath?> folderOf)
    {
        var framework = TurboVariables.OfFramework(dependencies);
        var isCommon = ownFolder is null && !_singledOut.Contains(name);
        if (isCommon && _common.TryGetValue(string.Join(' ', framework), out var common))
            return common;

        // What the root says of one package's task replaces all that it says of that task in general.
        var tasks = TasksOf(_root).Where(task => !task.Key.Contains('#')).ToDictionary(task => task.Key, task => task.Value);
        foreach (var (task, own) in Own(name))
            tasks[task] = own;
        foreach (var (task, _, changes) in (ownFolder is { } folder ? Chain(folder, folderOf, []) : []).SelectMany(TasksOf))
        {
            var standsAlone = changes["extends"]?.Flag == false;
            if (standsAlone && changes.Entries.Count() == 1)
                tasks.Remove(task);
            else
                tasks[task] = Extend(standsAlone ? null : tasks.GetValueOrDefault(task), changes);
        }

        var layer = Translate(tasks, framework, isWorkspace: false);
        return isCommon ? _common[string.Join(' ', framework)] = layer : layer;
    }

    private static ConfigNode? ReadIn(ConfigReader reader, WorkspacePath folder) =>
        FilesIn(folder).Select(reader.Root.Absolute).FirstOrDefault(System.IO.File.Exists) is { } file ? reader.Read(file, File) : null;

    private static IEnumerable<Entry> TasksOf(ConfigNode file) => (file["tasks"] ?? file["pipeline"])?.Entries ?? [];

    /// <summary>A list replaces the inherited one, unless it starts by asking to extend it.</summary>
    private static ConfigNode Extend(ConfigNode? inherited, ConfigNode changes) => ConfigNode.Merge(inherited, Map.Of(changes.Place, changes.Entries.Select(entry =>
        entry.Value.Texts is ["$TURBO_EXTENDS$", ..] ? entry with { Value = new Sequence(entry.Value.Place, [.. inherited?[entry.Key]?.Items ?? [], .. entry.Value.Items.Skip(1)]) } : entry)))!;

    private Dictionary<string, ConfigNode> Own(string package) =>
        TasksOf(_root).Where(task => task.Key.StartsWith(package + "#", StringComparison.Ordinal)).ToDictionary(task => task.Key[(package.Length + 1)..], task => task.Value);

    /// <summary>A package's file, after those that it extends.</summary>
    private List<ConfigNode> Chain(WorkspacePath folder, Func<string, WorkspacePath?> folderOf, HashSet<WorkspacePath> seen)
    {
        if (folder.IsRoot || !seen.Add(folder) || ReadIn(_reader, folder) is not { } file)
            return [];
        if (seen.Count > 1)
            _reader.Governs(FilesIn(folder).Select(_reader.Root.Absolute));
        return [.. (file["extends"]?.Items ?? []).Where(name => name.Text != RootPackage)
            .SelectMany(name => Chain(folderOf(name.Text!) ?? throw name.Place.Error($"there is no package '{name.Text}' to extend."), folderOf, seen)), file];
    }

    private TaskLayer Translate(Dictionary<string, ConfigNode> tasks, string[] framework, bool isWorkspace) =>
        new(Map.Of(_root.Place, tasks.Select(task => (task.Key, (ConfigNode?)TurboTask.Translate(task.Value, _root, framework, isWorkspace)))), IsOwn: false);
}

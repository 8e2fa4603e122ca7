using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// What a <c>mix.exs</c> says. The file is code, so the embedded script <c>reader.exs</c> evaluates it under each of
/// Mix's environments, such as dev, test and prod. Dependencies, aliases, tags and source folders are the union over
/// them all. Every other value is that of the development environment.
/// </summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="manifest">The file's path.</param>
/// <param name="environments">What <c>reader.exs</c> found under each environment, with development first.</param>
internal sealed class MixFile(WorkspaceRoot root, WorkspacePath manifest, IReadOnlyList<ConfigNode> environments)
{
    public const string FileName = "mix.exs";

    public WorkspacePath Manifest => manifest;

    public WorkspacePath Folder => manifest.Parent;

    /// <summary>
    /// Why it could not be evaluated. Only its name, its path dependencies and whether it is a group are known then,
    /// which <see cref="MixFileText"/> finds by searching its text.
    /// </summary>
    public string? Problem { get; init; }

    /// <summary>The full paths that it read or looked for. A folder that it listed ends in a slash.</summary>
    public string[] PathsRead { get; private init; } = [];

    /// <summary>The environment variables that evaluating it read.</summary>
    public string[] VariablesRead { get; private init; } = [];

    /// <summary>The project's keyword list, in the development environment.</summary>
    public ConfigNode? DevSettings => environments[0]["settings"];

    public string? App => DevSettings?["app"]?.Text;

    /// <summary>Whether it sets <c>apps_path</c>, the folder of the applications that it groups.</summary>
    public bool IsUmbrella => AppsFolder is not null;

    /// <summary>Whether it only groups other projects, as an umbrella or as the root of an Elixir Workspace.</summary>
    public bool IsGroup => DevSettings?["workspace"]?["type"]?.Text == "workspace" || IsUmbrella;

    public WorkspacePath Lockfile => GetPath("lockfile", "mix.lock");

    public List<WorkspacePath> ElixirFolders => GetPaths("elixirc_paths", "lib");

    public List<WorkspacePath> TestFolders => GetPaths("test_paths", "test");

    /// <summary>The names of its aliases, which are the tasks that the manifest itself defines.</summary>
    public IEnumerable<string> Aliases => GetItems("aliases").Select(alias => alias.Text!).Distinct();

    public IEnumerable<string> Tags => GetItems("tags").Select(tag => tag.Text).OfType<string>().Distinct();

    /// <summary>
    /// The patterns under <c>workspace: [affected_by: ...]</c>, by which the Elixir Workspace tool names more inputs.
    /// </summary>
    public string[] AffectedBy => DevSettings?["workspace"]?["affected_by"]?.Texts ?? [];

    public List<PathReference> PathDependencies =>
        field ??= [.. GetItems("deps").Where(HasPath).Select(ToPathReference).Distinct()];

    /// <summary>Its dependencies from Hex or from git.</summary>
    public List<PackageReference> Packages =>
        field ??= [.. GetItems("deps").Where(dependency => !HasPath(dependency)).Select(ToPackage).Distinct()];

    private WorkspacePath? AppsFolder => GetPaths("apps_path") is [var first, ..] ? first : null;

    /// <summary>
    /// Reads what <c>reader.exs</c> printed for the manifest. That is <c>{"error": "** (SyntaxError) ..."}</c>, or else
    /// <c>{"configs": [...], "files": [...], "variables": [...]}</c>, with one config for each environment. A config
    /// is like <c>{"settings": {"app": "shop"}, "deps": [...], "aliases": [...], "tags": [...]}</c>.
    /// </summary>
    public static MixFile ReadEvaluation(WorkspaceRoot root, WorkspacePath manifest, ConfigNode evaluation)
    {
        if (evaluation["error"]?.Text is { } error)
        {
            var reason = error.Replace(root.Folder + Path.DirectorySeparatorChar, "").TrimStart('*', ' ');
            return MixFileText.Read(root, manifest, $"{manifest} cannot be evaluated: {reason}");
        }

        return new MixFile(root, manifest, evaluation["configs"]!.Items)
        {
            PathsRead = evaluation["files"]!.Texts,
            VariablesRead = evaluation["variables"]!.Texts,
        };
    }

    /// <summary>The paths that a setting holds, or else its defaults, under any environment.</summary>
    public List<WorkspacePath> GetPaths(string key, params string[] defaults)
    {
        var paths = environments.SelectMany(environment => GetTexts(environment["settings"]?[key]) ?? defaults);
        return [.. paths.Select(path => root.Resolve(Folder, path)).Distinct()];
    }

    /// <summary>The one path that a setting holds in the development environment, or else its default.</summary>
    public WorkspacePath GetPath(string key, string defaultPath) =>
        root.Resolve(Folder, DevSettings?[key]?.Text ?? defaultPath);

    /// <summary>Whether this is an umbrella that has the manifest among its applications.</summary>
    public bool HasMember(WorkspacePath member)
    {
        if (member.Parent.Parent != AppsFolder)
            return false;

        // Without a list of apps, every folder in there is one.
        return DevSettings?["apps"] is not ListNode apps || apps.Texts.Contains(member.Parent.Name.ToString());
    }

    /// <summary>Whether it depends directly on an application, from any source.</summary>
    public bool DependsOn(string name) =>
        Packages.Exists(package => package.Name == name)
        || PathDependencies.Exists(dependency => dependency.Name == name);

    /// <summary>A setting may be one string or a list. Returns null if it is neither.</summary>
    private static string[]? GetTexts(ConfigNode? setting) =>
        setting switch
        {
            { Text: { } text } => [text],
            ListNode list => list.Texts,
            _ => null,
        };

    private static bool HasPath(ConfigNode dependency) => dependency["path"]?.Text is not null;

    private static PackageReference ToPackage(ConfigNode dependency) =>
        new(dependency["name"]!.Text ?? "", dependency["range"]?.Text);

    private PathReference ToPathReference(ConfigNode dependency) =>
        new(dependency["name"]!.Text, root.Resolve(Folder, dependency["path"]!.Text!).Child(FileName));

    private IEnumerable<ConfigNode> GetItems(string key) =>
        environments.SelectMany(environment => environment[key]?.Items ?? []);
}

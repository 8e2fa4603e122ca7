using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// The settings of an installation's package manager, gathered from all its files. The files spell one setting in
/// different ways (<c>script-shell</c>, <c>scriptShell</c>), so each is kept by its name in lower case, with no
/// dashes or underscores.
/// </summary>
internal sealed class PackageManagerSettings
{
    private static readonly string[] FileNames = [".npmrc", ".yarnrc", PackageManager.YarnBerrySettingsFile];

    private readonly Dictionary<string, string> _values = [];
    private readonly List<string> _scriptShells = [];

    private PackageManagerSettings() { }

    /// <summary>Whether the user's own shell, or pnpm's emulated one, runs the scripts.</summary>
    public bool HasScriptShell =>
        Get("scriptshell") is not null
        || Get("shellemulator") == "true"
        || (OperatingSystem.IsWindows() && _scriptShells.Exists(setting => setting != "shellemulator=false"));

    /// <summary>
    /// The settings that choose a shell, from every source. Which of them wins is up to the package manager.
    /// </summary>
    public IReadOnlyList<string> ScriptShells => _scriptShells;

    /// <summary>Whether the package manager chooses Node's options or its version.</summary>
    public bool ConfiguresNode => Get("nodeoptions") is not null || Get("usenodeversion") is not null;

    /// <summary>Reads every source of settings. A later one wins over an earlier one.</summary>
    /// <param name="root">The workspace's folder.</param>
    /// <param name="folder">The installation's folder.</param>
    /// <param name="pnpmWorkspace">The parsed <c>pnpm-workspace.yaml</c>, if there is one.</param>
    public static PackageManagerSettings Read(WorkspaceRoot root, WorkspacePath folder, ConfigNode? pnpmWorkspace)
    {
        var settings = new PackageManagerSettings();
        if (OperatingSystem.IsWindows())
            settings._scriptShells.AddRange(ReadGlobalScriptShells(root));

        settings.AddFile(root.FileSystem.TryRead(Path.Join(UserFolders.Home, ".npmrc")));
        foreach (var fileName in FileNames)
            settings.AddFile(root.TryRead(folder.Child(fileName)));

        foreach (var entry in pnpmWorkspace?.Entries ?? [])
        {
            if (entry.Value.Text is { } value)
                settings.Set(entry.Key, value);
        }

        var shell = FindInheritedVariable("npm_config_script_shell");
        if (!string.IsNullOrEmpty(shell))
            settings.Set("scriptshell", shell);
        return settings;
    }

    /// <summary>Returns a setting by a name such as <c>scriptshell</c>, or null if it is not set.</summary>
    public string? Get(string normalizedName) => _values.GetValueOrDefault(normalizedName);

    /// <summary>Each of these files belongs to one package manager, so their other settings may not apply.</summary>
    private static List<string> ReadGlobalScriptShells(WorkspaceRoot root)
    {
        (string? Folder, string File)[] places =
        [
            (UserFolders.Home, ".yarnrc"),
            (FindInheritedVariable("APPDATA"), @"npm\etc\npmrc"),
            (FindInheritedVariable("LOCALAPPDATA"), @"pnpm\config\rc"),
            (FindInheritedVariable("XDG_CONFIG_HOME"), @"pnpm\rc"),
        ];

        var settings = new PackageManagerSettings();
        foreach (var (folder, file) in places)
        {
            if (!string.IsNullOrEmpty(folder))
                settings.AddFile(root.FileSystem.TryRead(Path.Join(folder, file)));
        }

        return settings._scriptShells;
    }

    /// <summary>npm reads its environment variables in any letter case.</summary>
    private static string? FindInheritedVariable(string name) =>
        Command
            .InheritedVariables.FirstOrDefault(pair => pair.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Value;

    private void AddFile(byte[]? content)
    {
        if (content is null)
            return;
        foreach (var line in TextFile.Decode(content).Split('\n'))
            AddLine(line);
    }

    /// <summary>Accepts <c>name=value</c>, <c>name value</c> and <c>name: value</c>.</summary>
    private void AddLine(string line)
    {
        if (line.Trim().Split(['=', ' ', ':'], 2) is not [var name, var rest])
            return;
        if (name == "" || name[0] is '#' or ';')
            return;

        var valueWithoutComment = rest.TrimStart('=', ' ').Split('#', ';')[0];
        Set(name, valueWithoutComment);
    }

    private void Set(string name, string value)
    {
        var normalizedName = name.Replace("-", "").Replace("_", "").Trim('"').ToLowerInvariant();
        var plainValue = value.Trim().Trim('"', '\'');
        _values[normalizedName] = plainValue;
        if (normalizedName is "scriptshell" or "shellemulator")
            _scriptShells.Add($"{normalizedName}={plainValue}");
    }
}

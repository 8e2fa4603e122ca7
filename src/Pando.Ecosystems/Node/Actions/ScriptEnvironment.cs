using System.Text.Json;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>
/// Creates the environment variables that a package manager would set for a script, for when pando starts the script
/// itself.
/// </summary>
internal static class ScriptEnvironment
{
    private static readonly Lazy<string?> NodeExecutable = new(() => ProgramPath.Find("node"));

    /// <summary>The fields of a manifest that npm turns into variables.</summary>
    private static readonly string[] ExportedFields = ["config", "engines", "bin"];

    /// <summary>Returns the changes to the inherited environment. A null value removes a variable.</summary>
    public static Dictionary<string, string?> Create(NodePackage package, WorkspaceRoot root, TaskCall call)
    {
        var manifest = package.Manifest;
        var installation = package.Installation;
        var manager = installation.Manager;

        // If pando itself was started by a script, that package's variables must not show through.
        var variables = new Dictionary<string, string?>(Command.VariableNameComparer);
        var packagePrefix = Command.NormalizeVariableName("npm_package_");
        foreach (var name in Command.InheritedVariables.Keys)
        {
            if (Command.NormalizeVariableName(name).StartsWith(packagePrefix, StringComparison.Ordinal))
                variables[name] = null;
        }

        // The "packageManager" field is "name@version", with an optional "+hash".
        var managerVersion = installation.Manifest?.PackageManager?.Split('@', '+').ElementAtOrDefault(1) ?? "?";
        variables["npm_command"] = manager == "npm" ? "run" : "run-script";
        variables["npm_package_json"] = root.ToAbsolute(manifest.Path);
        variables["npm_package_name"] = manifest.Name;
        variables["npm_package_version"] = manifest.Version;
        variables["npm_config_user_agent"] = $"{manager}/{managerVersion} pando";
        variables["npm_config_local_prefix"] = root.ToAbsolute(installation.Folder);
        variables["npm_execpath"] = ProgramPath.Find(manager) is { } executable ? FindEntryFile(executable) : null;
        variables["NODE"] = NodeExecutable.Value;
        variables["npm_node_execpath"] = NodeExecutable.Value;
        variables["INIT_CWD"] = call.Folder;
        AddManifestFields(variables, root, manifest.Path);

        foreach (var (name, value) in call.Variables)
            variables[name] = value;
        return variables;
    }

    /// <summary>
    /// The file behind a package manager's program. Tools start it with Node, which cannot run a batch file.
    /// </summary>
    public static string FindEntryFile(string program)
    {
        if (ProgramLinks.FindShimTarget(program) is { } target)
            return target;

        // The npm.cmd that comes with Node does more than a shim.
        if (OperatingSystem.IsWindows() && ProgramPath.GetPlainName(Path.GetFileName(program)) == "npm")
        {
            var script = Path.Join(Path.GetDirectoryName(program), @"node_modules\npm\bin\npm-cli.js");
            if (File.Exists(script))
                return script;
        }

        return Disk.GetRealPath(program);
    }

    private static void AddManifestFields(
        Dictionary<string, string?> variables,
        WorkspaceRoot root,
        WorkspacePath manifest
    )
    {
        try
        {
            using var json = ManifestFormats.Parse(manifest, root.TryRead(manifest) ?? []);
            foreach (var field in ExportedFields)
                AddValue(variables, $"npm_package_{field}", json.RootElement.Get(field));
        }
        catch (Exception error) when (error is JsonException or UsageException)
        {
            // The manifest has been edited since the run began, so the result will not be cached.
        }
    }

    /// <summary>
    /// Adds a variable for each scalar in a value, as npm does. Keys and indexes are appended to the name, as in
    /// <c>npm_package_config_port</c>.
    /// </summary>
    private static void AddValue(Dictionary<string, string?> variables, string name, JsonElement value)
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Undefined:
                break;
            case JsonValueKind.Object:
                foreach (var member in value.Members)
                    AddValue(variables, $"{name}_{member.Name}", member.Value);
                break;
            case JsonValueKind.Array:
                foreach (var (index, item) in value.Items.Index())
                    AddValue(variables, $"{name}_{index}", item);
                break;
            case JsonValueKind.Null or JsonValueKind.False:
                variables[name] = "";
                break;
            default:
                variables[name] = value.Text ?? value.GetRawText();
                break;
        }
    }
}

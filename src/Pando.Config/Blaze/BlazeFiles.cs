using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Blaze;

/// <summary>
/// Finds the config files of the Blaze build tool, such as <c>workspace.json</c> and <c>project.json</c>. Nx and some
/// editors have files of the same names, so a file's content decides whether it is Blaze's.
/// </summary>
internal static class BlazeFiles
{
    /// <summary>The folder in the workspace that holds Blaze's variables and helpers.</summary>
    public const string SettingsFolder = ".blaze";

    private static readonly string[] Extensions = [".json", ".yml", ".yaml", ".jsonnet"];

    /// <summary>Lists the paths that a file may have, in the order in which Blaze tries them.</summary>
    public static IEnumerable<string> ListCandidates(string folder, string nameWithoutExtension) =>
        Extensions.Select(extension => Path.Join(folder, nameWithoutExtension + extension));

    public static string? FindWorkspaceFile(string folder) =>
        ListCandidates(folder, "workspace").FirstOrDefault(file => IsWorkspaceFile(file, folder));

    /// <summary>Finds the first project file that is not Nx's. Only a JSON file can be Nx's.</summary>
    public static string? FindProjectFile(string folder, ConfigReader reader) =>
        ListCandidates(folder, "project")
            .Where(File.Exists)
            .FirstOrDefault(file => !IsJson(file) || !IsNxProject(reader.Parse(file)));

    private static bool IsJson(string file) => file.EndsWith(".json", StringComparison.Ordinal);

    private static bool HasSettingsFolder(string folder) => Directory.Exists(Path.Join(folder, SettingsFolder));

    private static bool IsWorkspaceFile(string file, string folder)
    {
        var text = TextFile.TryRead(file);
        if (text is null)
            return false;

        // Jsonnet is not evaluated just to recognize it.
        if (file.EndsWith(".jsonnet", StringComparison.Ordinal))
            return text.Contains("projects", StringComparison.Ordinal) || HasSettingsFolder(folder);

        try
        {
            var source = new SourceFile(Name: "", text);
            var tree = IsJson(file) ? JsonParser.Parse(source) : YamlParser.Parse(source);

            // Nx's workspace.json has a version, and Blaze's has none.
            var hasNameButNoVersion = tree["name"]?.Text is not null && tree["version"] is null;
            return hasNameButNoVersion && (tree["projects"] is MapNode || HasSettingsFolder(folder));
        }
        catch (UsageException)
        {
            // A broken file that looks like Blaze's counts, so that its syntax error is reported when it is read.
            return text.Contains("projects", StringComparison.Ordinal)
                && text.Contains("name", StringComparison.Ordinal)
                && !File.Exists(Path.Join(folder, "nx.json"));
        }
    }

    private static bool IsNxProject(ConfigNode project)
    {
        if (project["$schema"]?.Text?.Contains("/nx/", StringComparison.Ordinal) == true)
            return true;

        string[] nxKeys = ["name", "projectType", "sourceRoot", "implicitDependencies", "namedInputs"];
        if (Array.Exists(nxKeys, key => project[key] is not null))
            return true;

        var targets = project["targets"]?.Entries ?? [];
        return targets.Any(target => IsNxTarget(target.Value));
    }

    private static bool IsNxTarget(ConfigNode target)
    {
        // Nx's executors have names such as nx:run-commands and @nx/js:tsc.
        var executorPackage = target["executor"]?.Text?.Split(':', '/')[0];
        var hasNxExecutor = executorPackage is "nx" or ['@', ..];
        return hasNxExecutor || target["command"] is not null || target["dependsOn"] is not null;
    }
}

using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>
/// Defines the built-in checks of one Python project. A tool counts as used if a manifest requires or configures it, or
/// if it has a settings file.
/// </summary>
/// <param name="environment">Runs the project's tools.</param>
/// <param name="tests">Says how its tests are run.</param>
/// <param name="manifests">Its own manifest, and then those in the folders above it.</param>
/// <param name="findNearest">Gives the full path of the nearest file of a name, from the project upwards.</param>
internal sealed partial class PythonChecks(
    PythonEnvironment environment,
    PythonTestSuite tests,
    List<PyProject> manifests,
    Func<string, string?> findNearest
)
{
    private static readonly string[] MypyIniFiles = ["mypy.ini", ".mypy.ini", "setup.cfg"];

    private PyProject OwnManifest => manifests[0];

    private string Folder => Path.GetDirectoryName(OwnManifest.FullPath)!;

    public CheckDefinition[] DefineAll() =>
        [
            CacheIfPinned(DefineFormatter()),
            CacheIfPinned(DefineLinter()),
            CacheIfPinned(DefineSecurity()),
            DefineTests(),
            CacheIfPinned(DefineTypes()),
        ];

    /// <summary>Matches a line of an INI file such as <c>files = src</c>.</summary>
    [GeneratedRegex(@"^(?:files|packages|modules)\s*=", RegexOptions.Multiline)]
    private static partial Regex MypyTargetsSetting();

    private static bool HasMypySection(string file) =>
        TextFile.TryRead(file)!.Contains("[mypy", StringComparison.Ordinal);

    /// <summary>
    /// Lets a check be cached only if a lockfile pins its tool. Otherwise the tool could change, and the cache key
    /// would not.
    /// </summary>
    private CheckDefinition CacheIfPinned(CheckDefinition check) =>
        check with
        {
            IsCached = environment.IsPinned(check.ToolNames),
        };

    private bool Uses(string tool, params string[] settingsFiles) =>
        manifests.Exists(manifest => manifest.Uses(tool)) || settingsFiles.Any(name => findNearest(name) is not null);

    private bool UsesRuff() => Uses("ruff", "ruff.toml", ".ruff.toml");

    /// <summary>With both in use, Ruff lints and Black formats, unless Ruff has settings for formatting.</summary>
    private CheckDefinition DefineFormatter()
    {
        var hasRuffFormatSettings = manifests.Exists(manifest => manifest.Tool?["ruff"]?["format"] is not null);
        if (Uses("black") && !hasRuffFormatSettings)
        {
            return new CheckDefinition(CheckNames.Formatter, "black")
            {
                Action = environment.CreateToolAction("black", "--check", "."),
                FixAction = environment.CreateToolAction("black", "."),
            };
        }

        var check = new CheckDefinition(CheckNames.Formatter, "ruff")
        {
            Action = environment.CreateToolAction("ruff", "format", "--check"),
            FixAction = environment.CreateToolAction("ruff", "format"),
        };
        return check.SkipUnless(UsesRuff(), "it uses neither Ruff nor Black");
    }

    private CheckDefinition DefineLinter()
    {
        var check = new CheckDefinition(CheckNames.Linter, "ruff")
        {
            Action = environment.CreateToolAction("ruff", "check", "--no-fix"),
            FixAction = environment.CreateToolAction("ruff", "check", "--fix"),
        };
        return check.SkipUnless(UsesRuff(), "it does not use Ruff");
    }

    /// <summary>It has no action of its own, since it runs the project's <c>test</c> task.</summary>
    private CheckDefinition DefineTests() =>
        new(CheckNames.Tests, "pytest") { TaskName = "test", IsCached = environment.IsPinned(tests.Tools) };

    private CheckDefinition DefineTypes()
    {
        var mypyIniFile = MypyIniFiles.Select(findNearest).OfType<string>().FirstOrDefault(HasMypySection);
        if (Uses("mypy") || mypyIniFile is not null)
            return DefineMypy(mypyIniFile);

        var check = new CheckDefinition(CheckNames.Types, "pyright")
        {
            Action = environment.CreateToolAction("pyright", "."),
        };
        return check.SkipUnless(Uses("pyright", "pyrightconfig.json"), "it uses neither mypy nor Pyright");
    }

    private CheckDefinition DefineMypy(string? iniFile)
    {
        List<string> argv = ["mypy"];

        // Before version 1.15, mypy looks for its settings only in the folder that it runs in. So it is told their
        // file, unless the project's own manifest has them.
        var ownSettings = OwnManifest.Tool?["mypy"];
        var settingsFile = iniFile ?? FindManifestWithSettings("mypy");
        if (ownSettings is null && settingsFile is not null)
            argv.AddRange(["--config-file", GetRelativePath(settingsFile)]);

        // A path on the command line would take the place of the targets in the settings.
        if (!NamesMypyTargets(ownSettings, iniFile))
            argv.Add(".");

        return new CheckDefinition(CheckNames.Types, "mypy") { Action = environment.CreateToolAction([.. argv]) };
    }

    /// <summary>Whether settings in the project's own folder say what mypy is to check.</summary>
    private bool NamesMypyTargets(ConfigNode? ownSettings, string? iniFile)
    {
        if ((ownSettings?["files"] ?? ownSettings?["packages"] ?? ownSettings?["modules"]) is not null)
            return true;
        if (iniFile is null || Path.GetDirectoryName(iniFile) != Folder)
            return false;

        return MypyTargetsSetting().IsMatch(TextFile.TryRead(iniFile)!);
    }

    private CheckDefinition DefineSecurity()
    {
        var check = new CheckDefinition(CheckNames.Security, "bandit")
        {
            Action = environment.CreateToolAction(["bandit", "--quiet", "--recursive", .. GetBanditOptions(), "."]),
        };
        return check.SkipUnless(Uses("bandit", ".bandit"), "it does not use bandit");
    }

    private string[] GetBanditOptions()
    {
        if (FindManifestWithSettings("bandit") is { } manifest)
            return ["--configfile", GetRelativePath(manifest), .. ExcludeFromBandit(".venv")];

        // No --exclude is added here, since it would take the place of the file's own list.
        if (findNearest(".bandit") is { } iniFile)
            return ["--ini", GetRelativePath(iniFile)];

        // With no settings, bandit would report each assertion of each test.
        return ExcludeFromBandit(".venv", "tests", "test");
    }

    /// <summary>
    /// Gives the <c>--exclude</c> option for those of the folders that exist. bandit takes a name that is not a folder
    /// for a substring, and would skip every path that contains it.
    /// </summary>
    private string[] ExcludeFromBandit(params string[] folders)
    {
        var existing = Array.FindAll(folders, name => Directory.Exists(Path.Join(Folder, name)));
        return existing.Length == 0 ? [] : ["--exclude", string.Join(',', existing.Select(name => "./" + name))];
    }

    private string? FindManifestWithSettings(string tool) =>
        manifests.Find(manifest => manifest.Tool?[tool] is not null)?.FullPath;

    private string GetRelativePath(string file) => Path.GetRelativePath(Folder, file);
}

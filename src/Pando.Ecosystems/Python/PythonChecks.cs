using System.Text.RegularExpressions;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using static Pando.Model.Tasks.CheckNames;

namespace Pando.Ecosystems.Python;

/// <summary>The checks of one project. A tool is in use where a manifest requires or configures it, or where it has a file of settings.</summary>
/// <param name="tasks">Its commands.</param>
/// <param name="manifests">Its own, and those in the folders above it.</param>
/// <param name="nearest">Gives the full path of the nearest file of a name.</param>
internal sealed partial class PythonChecks(PythonTasks tasks, List<PyProject> manifests, Func<string, string?> nearest)
{
    private string Folder => Path.GetDirectoryName(manifests[0].FullPath)!;

    public IEnumerable<CheckDefinition> All() =>
        [
            Pinned(Formatting()),
            Pinned(Linting()),
            Pinned(Scanning()),
            new(Tests, "pytest") { Task = "test", IsCached = tasks.IsPinned(tasks.TestTools) },
            Pinned(Typing()),
        ];

    [GeneratedRegex(@"^(?:files|packages|modules)\s*=", RegexOptions.Multiline)]
    private static partial Regex Targets();

    private CheckDefinition Pinned(CheckDefinition check) => check with { IsCached = tasks.IsPinned(check.Tools) };

    private bool Uses(string tool, params string[] files) =>
        manifests.Exists(manifest => manifest.Requires(tool) || manifest.Tool?[tool] is not null)
        || files.Any(name => nearest(name) is not null);

    /// <summary>Where a project has both, Ruff is its linter and Black its formatter, unless Ruff is told how to format.</summary>
    private CheckDefinition Formatting() =>
        Uses("black") && !manifests.Exists(manifest => manifest.Tool?["ruff"]?["format"] is not null)
            ? new(Formatter, "black") { Action = tasks.Tool("black", "--check", "."), Fix = tasks.Tool("black", ".") }
            : new CheckDefinition(Formatter, "ruff")
            {
                Action = tasks.Tool("ruff", "format", "--check"),
                Fix = tasks.Tool("ruff", "format"),
            }.SkippedUnless(Uses("ruff", "ruff.toml", ".ruff.toml"), "it uses neither Ruff nor Black");

    private CheckDefinition Linting() =>
        new CheckDefinition(Linter, "ruff")
        {
            Action = tasks.Tool("ruff", "check", "--no-fix"),
            Fix = tasks.Tool("ruff", "check", "--fix"),
        }.SkippedUnless(Uses("ruff", "ruff.toml", ".ruff.toml"), "it does not use Ruff");

    private CheckDefinition Typing()
    {
        var own = manifests[0].Tool?["mypy"];
        var file = "mypy.ini .mypy.ini setup.cfg"
            .Split(' ')
            .Select(nearest)
            .FirstOrDefault(found =>
                found is not null && TextFile.TryRead(found)!.Contains("[mypy", StringComparison.Ordinal)
            );
        var listsTargets =
            (own?["files"] ?? own?["packages"] ?? own?["modules"]) is not null
            || (Path.GetDirectoryName(file) == Folder && Targets().IsMatch(TextFile.TryRead(file!)!));
        if (!Uses("mypy") && file is null)
        {
            return new CheckDefinition(Types, "pyright") { Action = tasks.Tool("pyright", ".") }.SkippedUnless(
                Uses("pyright", "pyrightconfig.json"),
                "it uses neither mypy nor Pyright"
            );
        }

        // Before version 1.15, mypy looks for its settings only in the folder that it runs in.
        string[] settings =
            own is null && (file ?? SettingsOf("mypy")) is { } above ? ["--config-file", FromHere(above)] : [];
        string[] targets = listsTargets ? [] : ["."];
        return new(Types, "mypy") { Action = tasks.Tool(["mypy", .. settings, .. targets]) };
    }

    /// <summary>With no settings, bandit would report each assertion of each test.</summary>
    private CheckDefinition Scanning()
    {
        // It takes a name that is no folder for a part of any path.
        string[] Excluding(params string[] names) =>
            names.Where(name => Directory.Exists(Path.Join(Folder, name))).ToList() is [_, ..] there
                ? ["--exclude", string.Join(',', there.Select(name => "./" + name))]
                : [];
        string[] settings =
            SettingsOf("bandit") is { } manifest ? ["--configfile", FromHere(manifest), .. Excluding(".venv")]
            : nearest(".bandit") is { } file ? ["--ini", FromHere(file)]
            : Excluding(".venv", "tests", "test");
        return new CheckDefinition(Security, "bandit")
        {
            Action = tasks.Tool(["bandit", "--quiet", "--recursive", .. settings, "."]),
        }.SkippedUnless(Uses("bandit", ".bandit"), "it does not use bandit");
    }

    private string? SettingsOf(string tool) => manifests.Find(manifest => manifest.Tool?[tool] is not null)?.FullPath;

    private string FromHere(string file) => Path.GetRelativePath(Folder, file);
}

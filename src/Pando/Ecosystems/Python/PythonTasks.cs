using System.Text.RegularExpressions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Tasks;

namespace Pando.Ecosystems.Python;

/// <summary>Which of Python's programs are installed.</summary>
internal sealed class PythonPrograms
{
    public PythonPrograms()
    {
        Python = ProgramPath.Find("python3") is null && ProgramPath.Find("python") is not null ? "python" : "python3";
        Toolchain = new("Python", [ProgramPath.Find(Python) is null && HasUv ? "uv" : Python, "--version"], ["PYTHONHASHSEED", "PYTHONOPTIMIZE", "PYTHONWARNINGS", "PYTEST_*", "UV_PYTHON"]);
        Problem = HasUv || ProgramPath.Find(Python) is not null ? null : Toolchain.Lacks(Python);
    }

    public bool HasUv { get; } = ProgramPath.Find("uv") is not null;

    public bool HasPoetry { get; } = ProgramPath.Find("poetry") is not null;

    public string Python { get; }

    public Toolchain Toolchain { get; }

    public string? Problem { get; }
}

/// <summary>The commands of one project, run by uv or Poetry where the project uses one that is installed, and else by Python itself.</summary>
/// <param name="checkout">The files.</param>
/// <param name="programs">What is installed.</param>
/// <param name="project">The project.</param>
/// <param name="workspace">The root of its uv workspace.</param>
/// <param name="sources">Its Python files.</param>
/// <param name="importRoots">Where it, and all that it depends on by path, are imported from.</param>
internal sealed partial class PythonTasks(
    Checkout checkout, PythonPrograms programs, PyProject project, PyProject? workspace, Func<IEnumerable<WorkspacePath>> sources, Func<IEnumerable<WorkspacePath>> importRoots)
{
    private static readonly string VenvPrograms = OperatingSystem.IsWindows() ? ".venv/Scripts" : ".venv/bin";

    /// <summary><c>uv</c>, <c>poetry</c>, or null.</summary>
    public string? Manager => programs.HasUv && (workspace is not null || project.Tool?["uv"] is not null || Has("uv.lock")) ? "uv"
        : programs.HasPoetry && (project.Tool?["poetry"] is not null || Has("poetry.lock")) ? "poetry"
        : null;

    /// <summary>Whether a lockfile says which version of each package and tool it runs with.</summary>
    public bool IsPinned => Manager is not null && File.Exists(checkout.Root.Absolute(Lockfile));

    private WorkspacePath Lockfile => (workspace ?? project).Folder.Child($"{Manager}.lock");

    private List<WorkspacePath> Tests => field ??= [.. sources().Where(file => file.Name is ['t', 'e', 's', 't', not (>= 'a' and <= 'z'), ..] or "tests.py" || IsUnitTest(file) || file.Name.EndsWith("_test.py") || Patterns.Any(pattern => Wildcard.Matches(pattern, file.Name)))];

    /// <summary>The names that pytest is told to take for test files.</summary>
    private string[] Patterns => field ??= [.. new[] { project, workspace }.Select(manifest => manifest?.Tool?["pytest"]).Select(settings => (settings?["ini_options"] ?? settings)?["python_files"])
        .SelectMany(names => names?.Text?.Split(' ') ?? names?.Texts ?? [])];

    public IEnumerable<TaskDefinition> All()
    {
        var isBuilt = project.File.Tree["build-system"] is not null && project.Tool?["uv"]?["package"]?.Flag != false && project.Tool?["poetry"]?["package-mode"]?.Flag != false;
        if (isBuilt || project.File.Problem is not null)
            yield return new("build", Command(() => Manager is null ? [programs.Python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", "."] : [Manager, "build"]));
        if (Tests.Count > 0 || project.Tool?["pytest"] is not null || Has("pytest.ini") || project.File.Problem is not null)
            yield return new("test", Module(TestCommand));
        yield return new("format", Tool(Uses("black") && !Uses("ruff") ? ["black", "."] : ["ruff", "format"]));
    }

    /// <summary>Whether the project, or its workspace, requires or configures a tool.</summary>
    public bool Uses(string tool) => new[] { project, workspace }.OfType<PyProject>().Any(manifest => manifest.Requires(tool) || manifest.Tool?[tool] is not null);

    /// <summary>A program of the project's environment.</summary>
    public ToolAction Tool(params string[] words) => Command(() => Manager is null ? words : [Manager, "run", .. words]);

    [GeneratedRegex(@"\Atest\w*\.py\z")]
    private static partial Regex TestModule();

    /// <summary>A test outside any class, a class with no base, or pytest's own markers.</summary>
    [GeneratedRegex(@"^(?:async\s+)?def\s+test|^\s*class\s+Test\w*\s*(?:\(\s*(?:object)?\s*\))?\s*:|\bpytest\b", RegexOptions.Multiline)]
    private static partial Regex OnlyForPytest();

    private ToolAction Module(Func<string[]> words) => Command(() => Manager is null ? [programs.Python, "-m", .. words()] : [Manager, "run", "python", "-m", .. words()]);

    private ToolAction Command(Func<IReadOnlyList<string>> words) => new(programs.Toolchain, words) { Variables = Environment };

    private bool IsUnitTest(WorkspacePath file) =>
        TestModule().IsMatch(file.Name) && TextFile.TryRead(checkout.Root.Absolute(file))?.Contains("TestCase", StringComparison.Ordinal) == true;

    private bool Has(string name) => File.Exists(checkout.Root.Absolute(project.Folder.Child(name)));

    /// <summary>unittest passes on finding no tests, so it is chosen only where it finds every test file, and each is written for it.</summary>
    private string[] TestCommand()
    {
        var start = Tests.Select(file => file.Parent).MinBy(folder => folder.Value.Length);
        bool IsPackage(WorkspacePath folder) => checkout.Sources.Listing.Contains(folder.Child("__init__.py"));
        bool IsFound(WorkspacePath file) => TestModule().IsMatch(file.Name) && start.Holds(file) && file.Parent.AndAbove().TakeWhile(folder => folder != start).All(IsPackage)
            && TextFile.TryRead(checkout.Root.Absolute(file)) is { } text && text.Contains("unittest", StringComparison.Ordinal) && text.Contains("TestCase", StringComparison.Ordinal)
            && !OnlyForPytest().IsMatch(text);
        if (Uses("pytest") || Has("pytest.ini") || Tests.Count == 0 || !Tests.TrueForAll(IsFound))
            return ["pytest"];
        string[] top = start != project.Folder && IsPackage(start) ? ["--top-level-directory", "."] : [];
        return ["unittest", "discover", "--start-directory", start == project.Folder ? "." : start.Below(project.Folder).ToString(), .. top];
    }

    /// <summary>With no manager to install them, the project and its path dependencies are imported from where they lie.</summary>
    private IEnumerable<(string, string)> Environment(TaskCall call)
    {
        if (Manager == "uv" && call.KeepsLockfiles && checkout.Sources.Listing.IsTracked(Lockfile))
            yield return ("UV_LOCKED", "1");
        if (Manager is not null)
            yield break;
        string Before(string variable, IEnumerable<WorkspacePath> folders) =>
            string.Join(Path.PathSeparator, folders.Select(checkout.Root.Absolute).Where(Directory.Exists).Append(call.Variable(variable)).Where(folder => !string.IsNullOrEmpty(folder)));
        yield return ("PYTHONPATH", Before("PYTHONPATH", importRoots()));
        yield return ("PATH", Before("PATH", [project.Folder.Child(VenvPrograms), (workspace ?? project).Folder.Child(VenvPrograms)]));
    }
}

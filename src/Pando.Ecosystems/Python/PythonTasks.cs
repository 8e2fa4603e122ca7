using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Python;

/// <summary>Which of Python's programs are installed.</summary>
internal sealed class PythonPrograms
{
    public PythonPrograms()
    {
        Python = ProgramPath.Find("python3") is null && ProgramPath.Find("python") is not null ? "python" : "python3";
        Toolchain = new(
            "Python",
            [ProgramPath.Find(Python) is null && HasUv ? "uv" : Python, "--version"],
            ["PYTHONHASHSEED", "PYTHONOPTIMIZE", "PYTHONWARNINGS", "PYTEST_*", "UV_PYTHON"]
        );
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
    Checkout checkout,
    PythonPrograms programs,
    PyProject project,
    PyProject? workspace,
    Func<IEnumerable<WorkspacePath>> sources,
    Func<IEnumerable<WorkspacePath>> importRoots
)
{
    private static readonly string[] VersionVariables =
    [
        "SETUPTOOLS_SCM_PRETEND_VERSION",
        "PDM_BUILD_SCM_VERSION",
        "UV_DYNAMIC_VERSIONING_BYPASS",
        "POETRY_DYNAMIC_VERSIONING_BYPASS",
    ];
    private static readonly string VenvPrograms = OperatingSystem.IsWindows() ? ".venv/Scripts" : ".venv/bin";

    /// <summary><c>uv</c>, <c>poetry</c>, or null.</summary>
    public string? Manager =>
        programs.HasUv && (workspace is not null || project.Tool?["uv"] is not null || Has("uv.lock")) ? "uv"
        : programs.HasPoetry && (project.Tool?["poetry"] is not null || Has("poetry.lock")) ? "poetry"
        : null;

    /// <summary>The packages that its tests are run with.</summary>
    public string[] TestTools => TestCommand is ["pytest"] ? ["pytest"] : [];

    private string[] TestCommand => field ??= ChooseTestCommand();

    private string[] CoverageTools => ["coverage", "pytest-cov", .. TestTools];

    private UvEnvironment Uv => field ??= new(project, workspace);

    private WorkspacePath Lockfile => (workspace ?? project).Folder.Child("uv.lock");

    private List<WorkspacePath> Tests =>
        field ??= [
            .. sources()
                .Where(file =>
                    file.Name is ['t', 'e', 's', 't', not (>= 'a' and <= 'z'), ..] or "tests.py"
                    || IsUnitTest(file)
                    || file.Name.EndsWith("_test.py")
                    || Patterns.Any(pattern => Wildcard.Matches(pattern, file.Name))
                ),
        ];

    /// <summary>The names that pytest is told to take for test files.</summary>
    private string[] Patterns =>
        field ??= [
            .. new[] { project, workspace }
                .Select(manifest => manifest?.Tool?["pytest"])
                .Select(settings => (settings?["ini_options"] ?? settings)?["python_files"])
                .SelectMany(names => names?.Text?.Split(' ') ?? names?.Texts ?? []),
        ];

    public IEnumerable<TaskDefinition> All()
    {
        var isBuilt =
            project.File.Tree["build-system"] is not null
            && project.Tool?["uv"]?["package"]?.Flag != false
            && project.Tool?["poetry"]?["package-mode"]?.Flag != false;
        if (isBuilt || project.File.Problem is not null)
        {
            yield return new(
                "build",
                new ToolAction(programs.Toolchain, () => Manager is null ? Wheel("dist") : [Manager, "build"])
                {
                    Variables = Environment,
                }
            );
            yield return new(BundleAction.Name, new BundleAction(checkout, project.Path, Bundle));
        }

        if (
            Tests.Count > 0
            || project.Tool?["pytest"] is not null
            || Has("pytest.ini")
            || project.File.Problem is not null
        )
        {
            yield return new("test", Command(() => TestTools, () => ModuleWords(TestCommand)));
        }
        yield return new("format", Tool(Uses("black") && !Uses("ruff") ? ["black", "."] : ["ruff", "format"]));
    }

    public CoverageSetup Measuring(TaskAction test, string folder) =>
        !Uses("coverage") && !Uses("pytest-cov")
            ? new(test) { Lack = "Require coverage, or give the manifest a [tool.coverage] table" }
            : new(
                new ToolAction(programs.Toolchain, () =>
                    Managed(CoverageTools, ModuleWords(["coverage", "run", "-m", .. TestCommand]))
                )
                {
                    Variables = call => Environment(call).Append(("COVERAGE_FILE", Path.Join(folder, "data"))),
                    RunInProcess = (command, output) =>
                        output.Perform(new CommandWork(GetSteps(CoverageTools, command))).ExitCode
                            is not 0
                                and var exitCode
                            ? exitCode
                            : Report(command, output, folder),
                }
            );

    /// <summary>Whether the project, or its workspace, requires or configures a tool.</summary>
    public bool Uses(string tool) =>
        new[] { project, workspace }
            .OfType<PyProject>()
            .Any(manifest => manifest.Requires(tool) || manifest.Tool?[tool] is not null);

    /// <summary>A program of the project's environment.</summary>
    public ToolAction Tool(params string[] words) => Command(() => [words[0]], () => words);

    /// <summary>Whether a lockfile says which version of each package and of these tools it runs with. Poetry runs whatever was last installed.</summary>
    public bool IsPinned(params string[] tools) =>
        Manager == "uv" && File.Exists(checkout.Root.Absolute(Lockfile)) && Uv.Installs(tools);

    [GeneratedRegex(@"\Atest\w*\.py\z")]
    private static partial Regex TestModule();

    /// <summary>A test outside any class, a class with no base, or pytest's own markers.</summary>
    [GeneratedRegex(
        @"^(?:async\s+)?def\s+test|^\s*class\s+Test\w*\s*(?:\(\s*(?:object)?\s*\))?\s*:|\bpytest\b",
        RegexOptions.Multiline
    )]
    private static partial Regex OnlyForPytest();

    private string[] ModuleWords(string[] words) => [Manager is null ? programs.Python : "python", "-m", .. words];

    private string[] Managed(string[] tools, string[] words) =>
        Manager switch
        {
            "uv" => [.. Uv.Run(tools), .. words],
            "poetry" => ["poetry", "run", .. words],
            _ => words,
        };

    private Command[] GetSteps(string[] tools, Command command) =>
        Manager == "uv" ? Uv.GetSteps(tools, command) : [command];

    private string[] Wheel(string folder) =>
        Manager switch
        {
            "uv" => ["uv", "build", "--wheel", "--out-dir", folder],
            "poetry" => ["poetry", "build", "--format", "wheel", "--output", folder],
            _ => [programs.Python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, "."],
        };

    /// <summary>Where the project measures in parallel, each process has left a file of its own.</summary>
    private int Report(Command command, ActionContext output, string folder)
    {
        Command Coverage(params string[] words) =>
            command with
            {
                Argv = Managed(CoverageTools, ModuleWords(["coverage", .. words])),
            };
        if (!File.Exists(Path.Join(folder, "data")))
            output.Capture(Coverage("combine"));
        return output.Run(
            Coverage("xml", "--quiet", "--ignore-errors", "--fail-under=0", "-o", Path.Join(folder, "coverage.xml"))
        );
    }

    /// <summary>A dynamic version comes from a plugin, which may read a variable. Only the wheel's name shows whether it did.</summary>
    private ToolAction Bundle(string folder, ReleaseInfo? release)
    {
        static string Normal(string version) =>
            Regex.Replace(
                version.ToLowerInvariant().Replace("alpha", "a").Replace("beta", "b"),
                @"[-_.](?=[a-z])|(?<=[a-z])[-_.]",
                ""
            );
        string? Fault(string? found) =>
            release is null || found is null || Normal(found) == Normal(release.Version)
                ? null
                : release.Differs(project.Path, found);
        return new(programs.Toolchain, () => Wheel(folder))
        {
            Variables = call =>
                Environment(call)
                    .Concat(release is null ? [] : VersionVariables.Select(name => (name, release.Version))),
            Guard = () =>
                _ =
                    project.Tool?["poetry-dynamic-versioning"] is null && Fault(project.Field("version")) is { } fault
                        ? throw new UsageException(fault)
                        : 0,
            RunInProcess = (command, output) =>
                output.Run(command) is not 0 and var exitCode ? exitCode
                : Directory
                    .GetFiles(folder, "*.whl")
                    .Select(wheel => Fault(Path.GetFileName(wheel).Split('-').ElementAtOrDefault(1)))
                    .FirstOrDefault()
                    is { } fault
                    ? output.Fail(fault).ExitCode
                : 0,
        };
    }

    private ToolAction Command(Func<string[]> tools, Func<string[]> words) =>
        new(programs.Toolchain, () => Managed(tools(), words()))
        {
            Variables = Environment,
            Steps = command => GetSteps(tools(), command),
        };

    private bool IsUnitTest(WorkspacePath file) =>
        TestModule().IsMatch(file.Name)
        && TextFile.TryRead(checkout.Root.Absolute(file))?.Contains("TestCase", StringComparison.Ordinal) == true;

    private bool Has(string name) => File.Exists(checkout.Root.Absolute(project.Folder.Child(name)));

    /// <summary>unittest passes on finding no tests, so it is chosen only where it finds every test file, and each is written for it.</summary>
    private string[] ChooseTestCommand()
    {
        if (Uses("pytest") || Has("pytest.ini") || Tests.Count == 0)
            return ["pytest"];
        var start = Tests.Select(file => file.Parent).MinBy(folder => folder.Value.Length);
        bool IsPackage(WorkspacePath folder) => checkout.Sources.Listing.Contains(folder.Child("__init__.py"));
        bool IsFound(WorkspacePath file) =>
            TestModule().IsMatch(file.Name)
            && start.Holds(file)
            && file.Parent.AndAbove().TakeWhile(folder => folder != start).All(IsPackage)
            && TextFile.TryRead(checkout.Root.Absolute(file)) is { } text
            && text.Contains("unittest", StringComparison.Ordinal)
            && text.Contains("TestCase", StringComparison.Ordinal)
            && !OnlyForPytest().IsMatch(text);
        if (!Tests.TrueForAll(IsFound))
            return ["pytest"];
        string[] top = start != project.Folder && IsPackage(start) ? ["--top-level-directory", "."] : [];
        return
        [
            "unittest",
            "discover",
            "--start-directory",
            start == project.Folder ? "." : start.Below(project.Folder).ToString(),
            .. top,
        ];
    }

    /// <summary>With no manager to install them, the project and its path dependencies are imported from where they lie.</summary>
    private IEnumerable<(string, string)> Environment(TaskCall call)
    {
        // uv refuses the two together, and a frozen lockfile is not written either.
        if (
            Manager == "uv"
            && call.KeepsLockfiles
            && !UvEnvironment.IsOn(call.Variable("UV_FROZEN"))
            && checkout.Sources.Listing.IsTracked(Lockfile)
        )
        {
            yield return ("UV_LOCKED", "1");
        }
        if (Manager is not null)
            yield break;
        string Before(string variable, IEnumerable<WorkspacePath> folders) =>
            string.Join(
                Path.PathSeparator,
                folders
                    .Select(checkout.Root.Absolute)
                    .Where(Directory.Exists)
                    .Append(call.Variable(variable))
                    .Where(folder => !string.IsNullOrEmpty(folder))
            );
        yield return ("PYTHONPATH", Before("PYTHONPATH", importRoots()));
        yield return (
            "PATH",
            Before("PATH", [project.Folder.Child(VenvPrograms), (workspace ?? project).Folder.Child(VenvPrograms)])
        );
    }
}

using System.Text.RegularExpressions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>Finds a project's test files, and chooses between pytest and unittest to run them.</summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="environment">The project, and the tools that it uses.</param>
/// <param name="listSources">Gives its Python files.</param>
internal sealed partial class PythonTestSuite(
    Checkout checkout,
    PythonEnvironment environment,
    Func<IEnumerable<WorkspacePath>> listSources
)
{
    private const string Pytest = "pytest";

    /// <summary>The module that runs the tests, and its arguments.</summary>
    public string[] Command => field ??= ChooseCommand();

    /// <summary>The packages that the command needs.</summary>
    public string[] Tools => Command is [Pytest] ? [Pytest] : [];

    private PyProject Project => environment.Project;

    private List<WorkspacePath> TestFiles => field ??= [.. listSources().Where(IsTestFile)];

    /// <summary>The names that pytest is told to take for test files.</summary>
    private string[] ConfiguredPatterns =>
        field ??= [.. GetFilePatterns(Project), .. GetFilePatterns(environment.Workspace)];

    /// <summary>Settings for pytest count too, since they may select tests that pando does not recognise.</summary>
    public bool HasTests() =>
        TestFiles.Count > 0 || Project.Tool?[Pytest] is not null || environment.HasFile("pytest.ini");

    private static string[] GetFilePatterns(PyProject? manifest)
    {
        var table = manifest?.Tool?[Pytest];
        var settings = table?["ini_options"] ?? table;
        var patterns = settings?["python_files"];
        return patterns?.Text?.Split(' ') ?? patterns?.Texts ?? [];
    }

    /// <summary>
    /// Whether a name marks a test file, as <c>test_io.py</c>, <c>io_test.py</c> and <c>tests.py</c> do.
    /// <c>testing.py</c> does not, since it only happens to start with "test".
    /// </summary>
    private static bool HasTestName(ReadOnlySpan<char> name)
    {
        const string Prefix = "test";

        var startsWithWord =
            name.Length > Prefix.Length && name.StartsWith(Prefix) && !char.IsAsciiLetterLower(name[Prefix.Length]);
        return startsWithWord || name is "tests.py" || name.EndsWith("_test.py");
    }

    /// <summary>The names that <c>unittest discover</c> loads.</summary>
    [GeneratedRegex(@"\Atest\w*\.py\z")]
    private static partial Regex UnittestFileName();

    /// <summary>A test outside any class, a test class with no base, or any mention of pytest.</summary>
    [GeneratedRegex(
        @"^(?:async\s+)?def\s+test|^\s*class\s+Test\w*\s*(?:\(\s*(?:object)?\s*\))?\s*:|\bpytest\b",
        RegexOptions.Multiline
    )]
    private static partial Regex PytestOnlyCode();

    private bool IsTestFile(WorkspacePath file) =>
        HasTestName(file.Name)
        || HasTestCase(file)
        || ConfiguredPatterns.Any(pattern => Wildcard.Matches(pattern, file.Name));

    /// <summary>
    /// Whether unittest would load the file and find a <c>TestCase</c> in it, as in <c>testutils.py</c>.
    /// </summary>
    private bool HasTestCase(WorkspacePath file) =>
        UnittestFileName().IsMatch(file.Name)
        && checkout.Root.ReadTextOrEmpty(file).Contains("TestCase", StringComparison.Ordinal);

    /// <summary>unittest passes on finding no tests, so it is chosen only if it would run every test file.</summary>
    private string[] ChooseCommand()
    {
        if (environment.Uses(Pytest) || environment.HasFile("pytest.ini") || TestFiles.Count == 0)
            return [Pytest];

        // unittest searches from one folder. If one test folder contains all the others, it has the shortest path.
        var startFolder = TestFiles.Select(file => file.Parent).MinBy(folder => folder.Value.Length);
        if (!TestFiles.TrueForAll(file => IsFoundByUnittest(file, startFolder) && IsWrittenForUnittest(file)))
            return [Pytest];

        string[] discover = ["unittest", "discover", "--start-directory"];
        if (startFolder == Project.Folder)
            return [.. discover, "."];

        // Tests in a package must be imported by their full name, or their relative imports fail.
        string[] topLevel = IsPackage(startFolder) ? ["--top-level-directory", "."] : [];
        return [.. discover, startFolder.RelativeTo(Project.Folder).ToString(), .. topLevel];
    }

    /// <summary>unittest goes down only into folders that are packages.</summary>
    private bool IsFoundByUnittest(WorkspacePath file, WorkspacePath startFolder)
    {
        if (!UnittestFileName().IsMatch(file.Name) || !startFolder.Contains(file))
            return false;

        return file.Parent.SelfAndAncestors().TakeWhile(folder => folder != startFolder).All(IsPackage);
    }

    private bool IsWrittenForUnittest(WorkspacePath file)
    {
        var text = checkout.Root.ReadTextOrEmpty(file);
        return text.Contains("unittest", StringComparison.Ordinal)
            && text.Contains("TestCase", StringComparison.Ordinal)
            && !PytestOnlyCode().IsMatch(text);
    }

    private bool IsPackage(WorkspacePath folder) => checkout.Sources.Listing.Contains(folder.Child("__init__.py"));
}

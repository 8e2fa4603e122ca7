using System.Text.RegularExpressions;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>Tells test code from the code that it tests.</summary>
internal static partial class TestFiles
{
    /// <summary>
    /// Whether the file is in a project of tests, or has the name or folder of a test. In .NET, tests are always
    /// projects of their own, so names do not count there.
    /// </summary>
    public static bool IsTest(WorkspacePath file, Project owner) =>
        owner.Discovered.IsTestProject
        || (owner.Kind != ProjectKinds.DotNet && TestPath().IsMatch(file.RelativeTo(owner.Folder)));

    /// <summary>
    /// Matches paths such as <c>tests/a.py</c>, <c>test_a.py</c>, <c>a_test.go</c> and <c>a.spec.ts</c>.
    /// </summary>
    [GeneratedRegex(
        @"(?:\A|/)(?:(?:tests?|__tests__|spec)/|(?:test_[^/]*|conftest|tests?)\.\w+\z)|[._](?:test|spec)\.\w+\z"
    )]
    private static partial Regex TestPath();
}

using Pando.Model.Tasks;

namespace Pando.Features.Checks;

/// <summary>The flags of <c>pando check</c> that choose the checks, and how they run.</summary>
/// <param name="Only">The names of the only checks to run. Empty means all.</param>
/// <param name="Except">The names of checks not to run.</param>
/// <param name="RunsFixes">Whether a check that has a fix runs the fix instead.</param>
/// <param name="PreviousRun">The results of the previous run, if only its failures are to run again.</param>
internal sealed record CheckOptions(
    IReadOnlyList<string> Only,
    IReadOnlyList<string> Except,
    bool RunsFixes,
    CheckManifest? PreviousRun
)
{
    /// <summary>Whether <c>--only</c> and <c>--except</c> let the check run.</summary>
    public bool Includes(Check check)
    {
        var isRequested = Only.Count == 0 || Only.Any(check.IsNamed);
        return isRequested && !Except.Any(name => Excludes(name, check));
    }

    /// <summary>
    /// Whether <c>--except</c> with this name excludes the check. A check may also go by another built-in check's name,
    /// as .NET's <c>compiler</c> goes by <c>linter</c>. Excluding that other name does not exclude it.
    /// </summary>
    private static bool Excludes(string name, Check check) =>
        name == check.Name || (check.IsNamed(name) && !CheckNames.BuiltIn.Contains(name));
}

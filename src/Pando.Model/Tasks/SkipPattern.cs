using System.Text.RegularExpressions;

namespace Pando.Model.Tasks;

/// <summary>A sign in a failed tool's output that it could not do its work.</summary>
/// <param name="Line">Matches the line that says so.</param>
/// <param name="Reason">Why the check is skipped, as the report prints it.</param>
internal sealed record SkipPattern(Regex Line, string Reason);

namespace Pando.MSBuild.Protocol;

/// <summary>Compares full paths in the worker and in its messages: in any letter case on Windows and macOS.</summary>
internal static class WorkerPaths
{
    public static StringComparison Comparison { get; } =
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS()
            ? StringComparison.OrdinalIgnoreCase
            : StringComparison.Ordinal;

    public static StringComparer Comparer { get; } = StringComparer.FromComparison(Comparison);

    public static bool AreSame(string? first, string? second) => string.Equals(first, second, Comparison);
}

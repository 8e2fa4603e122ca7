namespace Pando.Reporting;

/// <summary>An error or a warning, with its place in a file if that is known.</summary>
/// <param name="File">A full path.</param>
/// <param name="Line">From 1, or 0 if it is not known.</param>
/// <param name="Column">From 1, or 0 if it is not known.</param>
/// <param name="IsError">Whether it is more than a warning.</param>
/// <param name="Message">What is wrong.</param>
internal sealed record Diagnostic(string? File, int Line, int Column, bool IsError, string Message);

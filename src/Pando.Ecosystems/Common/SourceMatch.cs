namespace Pando.Ecosystems.Common;

/// <summary>Something that a scanner found in a source file, such as the path of an import.</summary>
/// <param name="Text">What was found.</param>
/// <param name="Line">The line that it is on, or zero if the scanner does not count lines.</param>
internal readonly record struct SourceMatch(string Text, int Line = 0);

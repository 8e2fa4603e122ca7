namespace Pando.Platform;

/// <summary>The size of a terminal, in characters.</summary>
internal readonly record struct TerminalSize(int Columns, int Rows);

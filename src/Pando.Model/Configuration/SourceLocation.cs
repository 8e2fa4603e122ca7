using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Model.Configuration;

/// <summary>
/// Where a value was written in a config file. Lines and columns count from 1; line 0 stands for the file as a whole.
/// </summary>
internal sealed record SourceLocation(SourceFile Source, int Line, int Column)
{
    /// <summary>How many characters of a long line are shown on each side of the caret.</summary>
    private const int ExcerptMargin = 60;

    /// <summary>The location of a value that pando makes itself, and no file sets.</summary>
    public static readonly SourceLocation BuiltIn = new(new SourceFile("built in", ""), Line: 0, Column: 0);

    /// <summary>Creates an error that gives the file and line, and shows that line with a caret.</summary>
    public UsageException CreateError(string message)
    {
        var lines = Source.Text.Split('\n');
        if (Line < 1 || Line > lines.Length)
            return new UsageException($"{this}: {message}");

        // A URL on the line may hold a password. A tab becomes one space, so that the caret lines up.
        var line = Secrets.MaskUrls(lines[Line - 1].TrimEnd('\r').Replace('\t', ' '));
        var caret = Math.Clamp(Column - 1, 0, line.Length);
        var start = Math.Max(0, caret - ExcerptMargin);
        var end = Math.Min(line.Length, caret + ExcerptMargin);

        var indent = new string(' ', caret - start);
        return new UsageException($"{this}: {message}\n  {line[start..end]}\n  {indent}^");
    }

    public override string ToString() => Line > 0 ? $"{Source.Name}:{Line}" : Source.Name;
}

using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Model.Configuration;

/// <summary>A config file: the name to call it by in messages, and its text.</summary>
internal sealed record SourceFile(string Name, string Text);

/// <summary>Where a value was written. Lines and columns count from 1; line 0 stands for the file as a whole.</summary>
internal sealed record SourceLocation(SourceFile Source, int Line, int Column)
{
    /// <summary>An error that gives the file and line, and shows that line with a caret.</summary>
    public UsageException Error(string message)
    {
        const int Margin = 60;
        var lines = Source.Text.Split('\n');
        if (Line < 1 || Line > lines.Length)
            return new($"{this}: {message}");

        var line = Secrets.MaskUrls(lines[Line - 1].TrimEnd('\r').Replace('\t', ' '));
        var column = Math.Clamp(Column - 1, 0, line.Length);
        var start = Math.Max(0, column - Margin);
        var shown = line[start..Math.Min(line.Length, column + Margin)];
        return new($"{this}: {message}\n  {shown}\n  {new string(' ', column - start)}^");
    }

    public override string ToString() => Line > 0 ? $"{Source.Name}:{Line}" : Source.Name;
}

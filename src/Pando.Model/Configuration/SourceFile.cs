namespace Pando.Model.Configuration;

/// <summary>A config file: the name to call it by in messages, and its text.</summary>
internal sealed record SourceFile(string Name, string Text)
{
    /// <summary>Finds the line and column of the character at this index of the text.</summary>
    public SourceLocation GetLocation(int index)
    {
        var textBefore = Text.AsSpan(0, index);
        var lineStart = textBefore.LastIndexOf('\n') + 1;
        return new SourceLocation(this, Line: textBefore.Count('\n') + 1, Column: index - lineStart + 1);
    }
}

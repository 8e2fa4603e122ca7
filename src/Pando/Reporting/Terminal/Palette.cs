using Pando.Engine.Changes;

namespace Pando.Reporting.Terminal;

/// <summary>Colours text with ANSI escapes, or leaves it plain if colour is off.</summary>
internal sealed record Palette(bool IsOn)
{
    public static readonly Palette None = new(false);

    /// <summary>ANSI codes: cyan, magenta, blue, green and yellow, then bright cyan, magenta and blue.</summary>
    private static readonly string[] LabelColours = ["36", "35", "34", "32", "33", "96", "95", "94"];

    public string PassMark => Green("✓");

    public string FailMark => Red("✗");

    public string WarningMark => Yellow("!");

    public string SkipMark => Dim("-");

    /// <summary>
    /// Replaces the control characters in text from a manifest or a file name, which a terminal would act on.
    /// </summary>
    public static string MakePrintable(string text, bool keepLines = false)
    {
        if (!text.Any(char.IsControl))
            return text;
        return string.Concat(text.Select(letter => ReplaceIfControl(letter, keepLines)));
    }

    public string Bold(string text) => Paint("1", text);

    public string Dim(string text) => Paint("2", text);

    public string Red(string text) => Paint("31", text);

    public string Green(string text) => Paint("32", text);

    public string Yellow(string text) => Paint("33", text);

    public string Cyan(string text) => Paint("36", text);

    /// <summary>One of several colours, to tell interleaved tasks apart.</summary>
    public string PaintLabel(int number, string text) => Paint(LabelColours[number % LabelColours.Length], text);

    /// <summary>The symbol that shows whether a project is modified, affected or unaffected.</summary>
    public string Mark(ProjectStatus status) =>
        status switch
        {
            ProjectStatus.Modified => Red("✚"),
            ProjectStatus.Affected => Yellow("●"),
            _ => Green("✔"),
        };

    private static char ReplaceIfControl(char letter, bool keepLines)
    {
        if (!char.IsControl(letter) || (keepLines && letter == '\n'))
            return letter;
        return char.IsWhiteSpace(letter) ? ' ' : '\uFFFD';
    }

    private string Paint(string code, string text) => IsOn && text != "" ? $"\e[{code}m{text}\e[0m" : text;
}

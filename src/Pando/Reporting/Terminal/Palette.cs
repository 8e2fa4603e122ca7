using Pando.Engine.Changes;

namespace Pando.Reporting.Terminal;

/// <summary>Colours, or none.</summary>
internal sealed record Palette(bool IsOn)
{
    public static readonly Palette None = new(false);
    private static readonly string[] Labels = ["36", "35", "34", "32", "33", "96", "95", "94"];

    /// <summary>Text from a manifest or a file name, with nothing left in it that a terminal would act on.</summary>
    public static string Printable(string text, bool keepLines = false) =>
        !text.Any(char.IsControl)
            ? text
            : string.Concat(
                text.Select(letter =>
                    !char.IsControl(letter) || (keepLines && letter == '\n') ? letter
                    : char.IsWhiteSpace(letter) ? ' '
                    : '\uFFFD'
                )
            );

    public string Bold(string text) => Paint("1", text);

    public string Dim(string text) => Paint("2", text);

    public string Red(string text) => Paint("31", text);

    public string Green(string text) => Paint("32", text);

    public string Yellow(string text) => Paint("33", text);

    public string Cyan(string text) => Paint("36", text);

    /// <summary>One of several colours, to tell interleaved tasks apart.</summary>
    public string Label(int number, string text) => Paint(Labels[number % Labels.Length], text);

    public string Mark(ProjectStatus status) =>
        status switch
        {
            ProjectStatus.Modified => Red("✚"),
            ProjectStatus.Affected => Yellow("●"),
            _ => Green("✔"),
        };

    private string Paint(string code, string text) => IsOn && text != "" ? $"\e[{code}m{text}\e[0m" : text;
}

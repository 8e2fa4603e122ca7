using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Windows;

namespace Pando.Config.Schema;

/// <summary>
/// The shapes of the values that appear in several sections of the config. A shape says what a value may look like, and
/// validates it.
/// </summary>
internal static class CommonShapes
{
    private const int MaxFileNameLength = 99;

    public static readonly Shape Name = new TextShape("a name", text => !string.IsNullOrWhiteSpace(text));

    public static readonly ListShape Names = new(Name);

    /// <summary>Environment variables or MSBuild properties, by name.</summary>
    public static readonly Shape Variables = new MapShape(
        Value: Shape.Text,
        Key: new TextShape("a name with no =", text => text.Length > 0 && !text.Contains('='))
    );

    public static readonly ListShape RegexList = new(
        new TextShape("a regular expression", ProjectSelector.IsValidRegex)
    );

    /// <summary>Globs of files.</summary>
    public static readonly ListShape Patterns = new(
        new TextShape("a pattern that starts in the project's folder, or at the workspace with //", IsPattern)
    );

    public static readonly Shape Duration = new TextShape("a duration, such as 90s, 5m or 1d", text =>
        Units.ParseDuration(text) is not null
    );

    public static readonly Shape Parallelism = new OneOfShape(
        new TextShape("a number from 1", text => int.TryParse(text, out var count) && count > 0),
        new KeywordShape("all", "infinite", "none")
    );

    /// <summary>What a list of commands does when one of them fails.</summary>
    public static readonly Shape OnFailure = new KeywordShape("exit", "ignore", "restart", "forceExit");

    public static readonly Shape Observe = new KeywordShape("auto", "required", "off") { WordForFalse = "off" };

    private static readonly Shape SelectorMap = new RecordShape(
        new("include", RegexList, "Regular expressions, one of which must match the whole name."),
        new("exclude", RegexList, "Regular expressions, none of which may match the whole name."),
        new("tags", Names, "Projects with any of these tags."),
        new("kinds", new ListShape(new KeywordShape(ProjectKinds.All)), "Projects of these kinds.")
    );

    /// <summary>A set of projects.</summary>
    public static readonly NamedShape Selector = new(
        "selector",
        new OneOfShape(new KeywordShape("all"), Name, SelectorMap, Names)
    );

    /// <summary>Whether the text can be part of a file's name on any system, and all of it on this one.</summary>
    public static bool IsPortableFileName(string text) =>
        text.Length is > 0 and <= MaxFileNameLength
        && char.IsLetterOrDigit(text[0])
        && text.All(character => char.IsLetterOrDigit(character) || character is '.' or '-' or '_' or '+')
        && !(OperatingSystem.IsWindows() && WindowsPath.IsReserved(text));

    /// <summary>
    /// Whether a glob is relative, or starts at the workspace with <c>//</c>. A leading <c>!</c> excludes.
    /// </summary>
    private static bool IsPattern(string text)
    {
        var path = text.TrimStart('!');
        if (path.StartsWith("//", StringComparison.Ordinal) || text is ['!', '/', _, ..])
            return true;

        var startsWithSlash = path is ['/' or '\\', ..];
        var startsWithDriveLetter = path is [_, ':', ..];
        return path != "" && !startsWithSlash && !startsWithDriveLetter;
    }
}

using Pando.Config.Syntax;
using static Pando.Config.Schema.CommonShapes;

namespace Pando.Config.Schema;

/// <summary>
/// The keys of the <c>rules</c>, <c>releases</c> and <c>coverage</c> sections of <c>pando.yaml</c>, each with the shape
/// that its value must have and its help text.
/// </summary>
internal static class FeatureSchema
{
    private static readonly Shape BooleanOrSelector = new OneOfShape(Shape.Boolean, Selector);

    private static readonly Shape Rule = new OneOfShape(
        new ShorthandShape(Name, "use"),
        new RecordShape(
            new("use", Name, "A built-in rule's name, or the path of a C# file or an executable.", IsRequired: true),
            new("id", Name, "What to call it, in reports and with --rule."),
            new("group", Name, "The heading that it appears under."),
            new("description", Shape.Text, "What it is for."),
            new("enabled", Shape.Boolean, "False turns it off."),
            new("only", Selector, "The only projects that it checks."),
            new("ignore", Selector, "Projects that it does not check."),
            new("allowFailure", BooleanOrSelector, "True, or the projects whose violations are only warnings."),
            new("timeout", Duration, "How long a custom rule may take. Default: 30s."),
            new("options", new MapShape(Shape.Anything), "The rule's own settings.")
        )
    );

    public static readonly Shape Rules = new ListShape(Rule);

    private static readonly Shape ReleaseVersion = new OneOfShape(
        Name,
        new RecordShape(new KeyShape("file", Name, "The file that holds it, from the workspace.", IsRequired: true))
    );

    private static readonly Shape ReleaseSetName = new TextShape(
        "a name of letters, digits, dots, dashes and underscores",
        IsPortableFileName
    );

    private static readonly Shape ReleaseSet = new RecordShape(
        new("projects", Selector, "The projects that it bundles.", IsRequired: true),
        new("description", Shape.Text, "What it is for."),
        new(
            "files",
            new MapShape(Value: Name, Key: new TextShape("a path inside the bundle", IsInsideBundle)),
            "Places in each project's bundle, and the workspace's files to lay there."
        ),
        new("env", Variables, "Variables for every task of the release."),
        new("properties", Variables, "MSBuild properties for every .NET task of the release."),
        new("config", Name, "The compile-time configuration of its Mix projects, from the workspace.")
    );

    public static readonly Shape Releases = new RecordShape(
        new("version", ReleaseVersion, "The version that all sets share."),
        new("sets", new MapShape(ReleaseSet, ReleaseSetName), "Sets of projects, by name.")
    );

    private static readonly Shape Percent = new TextShape("a number from 0 to 100", text =>
        double.TryParse(text.TrimEnd('%'), out var percent) && percent is >= 0 and <= 100
    );

    private static readonly KeyShape[] Thresholds =
    [
        new("threshold", Percent, "The percentage of covered lines below which coverage fails."),
        new("warningThreshold", Percent, "The percentage below which it warns."),
    ];

    public static readonly Shape Coverage = new RecordShape([
        .. Thresholds,
        new(
            "allowFailure",
            BooleanOrSelector,
            "True, or the projects for which too little coverage is only a warning."
        ),
        new("exclude", Names, "Projects, and patterns of files from the workspace, that do not count."),
        new("projects", new MapShape(new RecordShape(Thresholds), Name), "Thresholds of single projects."),
    ]);

    private static bool IsInsideBundle(string path)
    {
        var isAbsolute = path is ['/' or '\\', ..] || path.Contains(':');
        var goesUp = path.Split('/', '\\').Contains("..");
        var isBundleItself = path.Trim('.', '/', '\\') == "";
        return !isAbsolute && !goesUp && !isBundleItself;
    }
}

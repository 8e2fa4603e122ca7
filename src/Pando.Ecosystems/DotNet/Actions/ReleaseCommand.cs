namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>The names in which <c>dotnet pack</c> and <c>dotnet publish</c> differ.</summary>
/// <param name="Verb">The word after <c>dotnet</c>.</param>
/// <param name="Target">The MSBuild target that it runs.</param>
/// <param name="MarkerProperty">The property that it sets, to tell the SDK which command is running.</param>
/// <param name="ReleaseProperty">The property that says whether it defaults to the Release configuration.</param>
/// <param name="OutputFolderProperty">The property that says where it writes.</param>
internal sealed record ReleaseCommand(
    string Verb,
    string Target,
    string MarkerProperty,
    string ReleaseProperty,
    string OutputFolderProperty
)
{
    public static readonly ReleaseCommand Pack = new(
        Verb: "pack",
        Target: "Pack",
        MarkerProperty: "_IsPacking",
        ReleaseProperty: "PackRelease",
        OutputFolderProperty: "PackageOutputPath"
    );

    public static readonly ReleaseCommand Publish = new(
        Verb: "publish",
        Target: "Publish",
        MarkerProperty: "_IsPublishing",
        ReleaseProperty: "PublishRelease",
        OutputFolderProperty: "PublishDir"
    );
}

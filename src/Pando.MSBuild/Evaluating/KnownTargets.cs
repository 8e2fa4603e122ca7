using Microsoft.Build.Construction;

namespace Pando.MSBuild.Evaluating;

/// <summary>What pando knows of the targets, tasks and items of MSBuild and of the usual test packages.</summary>
internal static class KnownTargets
{
    private static readonly HashSet<string> DestinationParameters =
    [
        "Copy.DestinationFiles",
        "Copy.DestinationFolder",
        "Move.DestinationFiles",
        "Move.DestinationFolder",
        "WriteLinesToFile.File",
        "Touch.Files",
        "ZipDirectory.DestinationFile",
        "Unzip.DestinationFolder",
        "WriteCodeFragment.OutputFile",
        "Exec.Outputs",
    ];

    private static readonly HashSet<string> TargetsBeforeReferences = new(StringComparer.OrdinalIgnoreCase)
    {
        "BeforeBuild",
        "PrepareForBuild",
        "BeforeResolveReferences",
        "AssignProjectConfiguration",
        "PrepareProjectReferences",
    };

    private static readonly HashSet<string> IdleTestHooks =
    [
        "SetXPlatDataCollectorPath",
        "_MTPBeforeVSTest",
        "_SetCustomVSTargetForVSTest",
        "_ValidateVSTestProperties",
    ];

    private static readonly HashSet<string> SharedItemTypes = new(StringComparer.OrdinalIgnoreCase)
    {
        "Content",
        "None",
        "ContentWithTargetPath",
        "_NoneWithTargetPath",
        "TargetPathWithTargetPlatformMoniker",
    };

    /// <summary>Whether the task writes to the path in this parameter.</summary>
    public static bool IsDestination(ProjectTaskElement task, string parameter) =>
        DestinationParameters.Contains($"{task.Name}.{parameter}");

    public static bool ReadsNoFiles(ProjectTaskElement task) =>
        task.Name is "Message" or "Warning" or "Error" or "Delete" or "RemoveDir" or "MakeDir";

    /// <summary>Whether the target runs so early that a reference which it adds is still built.</summary>
    public static bool RunsBeforeReferences(ProjectTargetElement target) =>
        Paths.Split($"{target.BeforeTargets};{target.AfterTargets}").Any(TargetsBeforeReferences.Contains);

    /// <summary>
    /// Whether it is one of the targets that the usual test packages hook into VSTest's, and that do nothing without a
    /// collector or Microsoft.Testing.Platform. Any other such hook makes pando run the slower <c>dotnet test</c>
    /// instead of starting VSTest directly.
    /// </summary>
    public static bool IsIdleTestHook(ProjectTargetElement target) => IdleTestHooks.Contains(target.Name);

    /// <summary>Whether the target changes the items that a project hands to those which reference it.</summary>
    public static bool ChangesSharedItems(ProjectTargetElement target)
    {
        var items = target.ItemGroups.SelectMany(group => group.Items).ToList();
        var outputs = target.Tasks.SelectMany(task => task.Outputs);
        return items.Exists(item => SharedItemTypes.Contains(item.ItemType))
            || items.SelectMany(item => item.Metadata).Any(metadata => metadata.Name == "CopyToOutputDirectory")
            || outputs.Any(output => SharedItemTypes.Contains(output.ItemType));
    }
}

using Microsoft.Build.Construction;
using Microsoft.Build.Definition;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Evaluation.Context;
using Microsoft.Build.Execution;

namespace Pando.MSBuild.Building;

/// <summary>
/// Speeds up a restore that has a single MSBuild node, which would evaluate the projects one by one. It evaluates them
/// on every core beforehand, and leaves the results in the running build session. The session uses a result only if
/// NuGet asks for the project with the same properties, so the options here match NuGet's.
/// </summary>
internal static class RestorePreloader
{
    private const ProjectLoadSettings AsInRestore =
        ProjectLoadSettings.IgnoreMissingImports
        | ProjectLoadSettings.IgnoreInvalidImports
        | ProjectLoadSettings.IgnoreEmptyImports
        | ProjectLoadSettings.FailOnUnresolvedSdk;

    /// <summary>Evaluates each project that <c>restoreFile</c>, pando's temporary project, lists as an item.</summary>
    public static void Preload(string restoreFile, Dictionary<string, string?> properties, ProjectCollection collection)
    {
        var options = new ProjectOptions
        {
            ProjectCollection = collection,
            EvaluationContext = EvaluationContext.Create(EvaluationContext.SharingPolicy.Shared),
            GlobalProperties = new Dictionary<string, string?>(properties, StringComparer.OrdinalIgnoreCase)
            {
                ["ExcludeRestorePackageImports"] = "true",
            },
            LoadSettings = AsInRestore,
        };
        var items = ProjectRootElement.Open(restoreFile, collection).Items;
        var projectFiles = items.Select(item => ProjectCollection.Unescape(item.Include));
        ParallelWork.ForEach(projectFiles, projectFile => AddToSession(projectFile, options));
    }

    /// <summary>
    /// A request for a target that does not exist leaves the evaluated project with the session. It would still run
    /// the project's initial targets, so a project that has any is left to the restore.
    /// </summary>
    private static void AddToSession(string projectFile, ProjectOptions options)
    {
        var project = TryEvaluate(projectFile, options);
        if (project is null || project.InitialTargets.Count > 0)
            return;

        var request = new BuildRequestData(
            project,
            ["_PandoNothing"],
            hostServices: null,
            BuildRequestDataFlags.SkipNonexistentTargets
        );

        // The result is not needed: no target runs, and the restore reports any error in the project.
        BuildManager.DefaultBuildManager.BuildRequest(request);
    }

    /// <summary>Null for a broken project. The restore meets the same error, and reports it.</summary>
    private static ProjectInstance? TryEvaluate(string path, ProjectOptions options)
    {
        try
        {
            return ProjectInstance.FromFile(path, options);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }
}

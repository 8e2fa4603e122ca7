using Microsoft.Build.Construction;
using Microsoft.Build.Definition;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Evaluation.Context;
using Microsoft.Build.Execution;

namespace Pando.MSBuild;

/// <summary>
/// Evaluates the projects of a restore on every core, where a lone node would take them one by one.
/// The session uses an evaluation only if NuGet asks for the project with the same properties.
/// </summary>
internal static class RestoreHeadStart
{
    private const ProjectLoadSettings AsInRestore =
        ProjectLoadSettings.IgnoreMissingImports
        | ProjectLoadSettings.IgnoreInvalidImports
        | ProjectLoadSettings.IgnoreEmptyImports
        | ProjectLoadSettings.FailOnUnresolvedSdk;

    public static void Give(string restoreFile, Dictionary<string, string?> properties, ProjectCollection collection)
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
        var projects = ProjectRootElement
            .Open(restoreFile, collection)
            .Items.Select(item => ProjectCollection.Unescape(item.Include));
        EveryCore.Each(projects, path =>
        {
            // A request for a target that does not exist leaves the project with the session, and runs only its initial targets.
            if (TryEvaluate(path, options) is { InitialTargets.Count: 0 } project)
            {
                BuildManager.DefaultBuildManager.BuildRequest(
                    new BuildRequestData(project, ["_PandoNothing"], null, BuildRequestDataFlags.SkipNonexistentTargets)
                );
            }
        });
    }

    /// <summary>The restore meets the same error, and reports it.</summary>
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

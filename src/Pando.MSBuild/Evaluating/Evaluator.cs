using Microsoft.Build.Definition;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Evaluation.Context;
using Microsoft.Build.Exceptions;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// Has MSBuild evaluate projects under each of their target frameworks, and merges what each project refers to into one
/// <see cref="Evaluation"/>. An instance serves one request, and reads a file that its projects share only once.
/// </summary>
/// <param name="extraProperties">Properties to report beside the usual ones.</param>
/// <param name="sdkFolder">The folder of the .NET SDK.</param>
internal sealed class Evaluator(IReadOnlyCollection<string> extraProperties, string sdkFolder) : IDisposable
{
    private const string ImportNotFound = "MSB4019";
    private const string ImportUnreadable = "MSB4024";
    private const string ProjectUnreadable = "MSB4025";

    private const ProjectLoadSettings Strict = ProjectLoadSettings.IgnoreEmptyImports;
    private const ProjectLoadSettings Lenient =
        Strict | ProjectLoadSettings.IgnoreMissingImports | ProjectLoadSettings.IgnoreInvalidImports;

    private readonly ProjectCollection _collection = new();
    private readonly ImportedFiles _files = new(sdkFolder);
    private readonly EvaluationContext _evaluationContext = EvaluationContext.Create(
        EvaluationContext.SharingPolicy.Shared,
        new RecordingFileSystem()
    );

    public static void HandleRequest(EvaluateRequest request, string sdkFolder)
    {
        using var evaluator = new Evaluator(request.ExtraProperties, sdkFolder);
        ParallelWork.ForEach(request.Queries, query =>
            Replies.Send(new EvaluationReply(request.Id, evaluator.Evaluate(query)))
        );
        Replies.Send(new SdkPropertiesReply(request.Id, evaluator._files.FindNamesReadBySdk()));
        Replies.Send(new FinishedReply(request.Id, Succeeded: true));
    }

    public void Dispose() => _collection.Dispose();

    private static string DescribeError(Exception error, string projectFile)
    {
        if (error is not InvalidProjectFileException invalid)
            return $"{projectFile}: {error.Message}";

        var location = $"{GetFaultyFile(invalid, projectFile)}({invalid.LineNumber},{invalid.ColumnNumber})";
        return $"{location}: {invalid.ErrorCode}: {invalid.BaseMessage}";
    }

    private static string GetFaultyFile(InvalidProjectFileException error, string projectFile) =>
        string.IsNullOrEmpty(error.ProjectFile) ? projectFile : error.ProjectFile;

    /// <summary>Whether the error may go away though none of the evaluation's files changes.</summary>
    private static bool IsTransient(Exception error, string projectFile, bool loadsLeniently)
    {
        if (error is not InvalidProjectFileException invalid)
            return true;

        // Only a change to the project file can fix this.
        var isInProjectFile = WorkerPaths.AreSame(GetFaultyFile(invalid, projectFile), projectFile);
        if (invalid.ErrorCode == ProjectUnreadable && isInProjectFile)
            return false;

        // If the project loads once bad imports are ignored, the bad import is among the evaluation's files, and fixing
        // it is noticed.
        var isBadImport = invalid.ErrorCode is ImportNotFound or ImportUnreadable or ProjectUnreadable;
        var isFixedByKnownFile = isBadImport && loadsLeniently;
        return !isFixedByKnownFile;
    }

    /// <summary>
    /// Whether a restore would turn <c>IsTestProject</c> on, and something reads it. The test SDK's package sets it,
    /// over whatever a props file said.
    /// </summary>
    private static bool RestoreWouldMakeTestProject(Project project, Evaluation evaluation)
    {
        if (!evaluation.Packages.Keys.Any(TestPackages.MakesTestProject))
            return false;

        var property = project.GetProperty("IsTestProject");
        if (property is null)
            return evaluation.PropertiesRead.Contains("IsTestProject", StringComparer.OrdinalIgnoreCase);

        var file = property.Xml?.ContainingProject.FullPath ?? "";
        return property.EvaluatedValue != "true" && file.EndsWith(".props", StringComparison.OrdinalIgnoreCase);
    }

    private Evaluation Evaluate(EvaluationQuery query)
    {
        var evaluation = new Evaluation(query.Project);
        evaluation.Imports.Add(query.Project);

        var probedPaths = RecordingFileSystem.StartRecording();
        var error = TryLoadFrameworks(query, evaluation, Strict);
        if (error is not null)
        {
            evaluation.Error = DescribeError(error, query.Project);

            // A broken project still has references, and files whose change could fix it.
            var loadsLeniently = TryLoadFrameworks(query, evaluation, Lenient) is null;
            evaluation.IsTransient |= IsTransient(error, query.Project, loadsLeniently);
        }

        var probes = Paths.ResolveAll(Path.GetDirectoryName(query.Project)!, probedPaths);
        evaluation.ProbedPaths.UnionWith(probes.Where(probe => !_files.IsInSdkOrPackage(probe)));
        return evaluation;
    }

    /// <returns>What went wrong, or null.</returns>
    private Exception? TryLoadFrameworks(EvaluationQuery query, Evaluation evaluation, ProjectLoadSettings settings)
    {
        try
        {
            LoadFrameworks(query, evaluation, settings);
            return null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return error;
        }
    }

    private void LoadFrameworks(EvaluationQuery query, Evaluation evaluation, ProjectLoadSettings settings)
    {
        // A strict attempt that failed may have added some frameworks already.
        evaluation.Frameworks.Clear();

        // As in a build, the "outer" project lists the target frameworks, and an "inner" one is loaded for each.
        var outer = Load(query, evaluation, settings, overrides: []);
        var frameworks = Paths.Split(outer.GetPropertyValue("TargetFrameworks"));
        if (outer.GetPropertyValue("TargetFramework") != "" || frameworks.Length == 0)
        {
            AddFramework(outer, query, evaluation, settings, overrides: []);
            return;
        }

        foreach (var framework in frameworks.Distinct())
        {
            var overrides = new Dictionary<string, string> { ["TargetFramework"] = framework };
            var inner = Load(query, evaluation, settings, overrides);
            AddFramework(inner, query, evaluation, settings, overrides);
        }
    }

    /// <summary>
    /// Adds the properties of a project that was loaded for one framework with <c>overrides</c> as extra global
    /// properties. It may add to the overrides and load the project again, as a test project or in Release.
    /// </summary>
    private void AddFramework(
        Project project,
        EvaluationQuery query,
        Evaluation evaluation,
        ProjectLoadSettings settings,
        Dictionary<string, string> overrides
    )
    {
        if (!query.WithPackages && RestoreWouldMakeTestProject(project, evaluation))
        {
            overrides["IsTestProject"] = "true";
            project = Load(query, evaluation, settings, overrides);
        }

        var context = new ProjectContext(project, evaluation, _files);
        evaluation.Frameworks.Add(new PropertyReader(context).GetReportedValues(extraProperties));

        // pack and publish default to Release, so what a project reads only there counts too.
        if (!query.Properties.ContainsKey("Configuration") && ConfigurationUse.ChangesFiles(context))
        {
            overrides["Configuration"] = "Release";

            // Loading records the files in the evaluation. The properties under Release are not reported.
            Load(query, evaluation, Lenient, overrides);
        }
    }

    /// <summary>Evaluates the project once, and records its imports, references and files in the evaluation.</summary>
    private Project Load(
        EvaluationQuery query,
        Evaluation evaluation,
        ProjectLoadSettings settings,
        Dictionary<string, string> overrides
    )
    {
        var globals = new Dictionary<string, string>(query.Properties, StringComparer.OrdinalIgnoreCase);
        if (!query.WithPackages)
        {
            // What a restore writes is left out, so that the answer is the same before and after one.
            globals["ImportProjectExtensionProps"] = "false";
            globals["ImportProjectExtensionTargets"] = "false";
        }

        foreach (var (name, value) in overrides)
            globals[name] = value;

        var options = new ProjectOptions
        {
            ProjectCollection = _collection,
            EvaluationContext = _evaluationContext,
            GlobalProperties = globals,

            // Without this record, asking for the project's patterns would evaluate it a second time.
            LoadSettings = settings | ProjectLoadSettings.RecordEvaluatedItemElements,
        };
        var project = Project.FromFile(evaluation.Project, options);
        _files.AddPackageFolders(project);

        var context = new ProjectContext(project, evaluation, _files);
        new ImportReader(context).Read();
        new ReferenceReader(context).Read();
        new ItemReader(context).Read();
        new PropertyReader(context).Read();
        new NuspecScanner(context).Scan();

        _collection.UnloadProject(project);
        return project;
    }
}

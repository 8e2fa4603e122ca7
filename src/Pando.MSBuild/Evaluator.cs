using Microsoft.Build.Construction;
using Microsoft.Build.Definition;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Evaluation.Context;
using Microsoft.Build.Exceptions;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Evaluates projects under each of their target frameworks, sharing what has been read between them.</summary>
internal sealed class Evaluator(IReadOnlyCollection<string> alsoWanted, string sdk) : IDisposable
{
    private const ProjectLoadSettings Lenient =
        ProjectLoadSettings.IgnoreMissingImports
        | ProjectLoadSettings.IgnoreInvalidImports
        | ProjectLoadSettings.IgnoreEmptyImports;
    private readonly ProjectCollection _collection = new();
    private readonly EvaluationContext _context = EvaluationContext.Create(
        EvaluationContext.SharingPolicy.Shared,
        new RecordingFileSystem()
    );
    private readonly ProjectFiles _files = new(sdk);

    public static void Answer(EvaluateRequest request, string sdk)
    {
        using var evaluator = new Evaluator(request.AlsoWanted, sdk);
        EveryCore.Each(request.Queries, query =>
            Program.Send(new EvaluatedProject(request.Id, evaluator.Evaluate(query)))
        );
        Program.Send(new SdkNames(request.Id, evaluator._files.SdkNames()));
        Program.Send(new Finished(request.Id, Succeeded: true));
    }

    public void Dispose() => _collection.Dispose();

    private Evaluation Evaluate(EvaluationQuery query)
    {
        var path = query.Project;
        var evaluation = new Evaluation(path) { Imports = { path } };
        var probes = RecordingFileSystem.Record();
        if (TryLoadAll(query, evaluation, ProjectLoadSettings.IgnoreEmptyImports) is { } error)
        {
            var invalid = error as InvalidProjectFileException;
            var file = invalid?.ProjectFile is { Length: > 0 } named ? named : path;
            evaluation.Error = invalid is null
                ? $"{path}: {error.Message}"
                : $"{file}({invalid.LineNumber},{invalid.ColumnNumber}): {invalid.ErrorCode}: {invalid.BaseMessage}";

            // Its edges are still worth having, and so are the files whose change could mend it.
            var readable = TryLoadAll(query, evaluation, Lenient) is null;
            var isBadXml = invalid?.ErrorCode == "MSB4025" && file == path;
            evaluation.IsTransient =
                !isBadXml && (!readable || invalid?.ErrorCode is not ("MSB4019" or "MSB4024" or "MSB4025"));
        }

        evaluation.Probes.UnionWith(
            probes
                .Select(probe => Paths.Full(Path.GetDirectoryName(path)!, probe))
                .OfType<string>()
                .Where(probe => !_files.IsForeign(probe))
        );
        return evaluation;
    }

    private Exception? TryLoadAll(EvaluationQuery query, Evaluation evaluation, ProjectLoadSettings settings)
    {
        try
        {
            evaluation.Frameworks.Clear();
            var outer = Load(query, evaluation, settings, []);
            var frameworks =
                outer.GetPropertyValue("TargetFramework") == ""
                    ? Paths.Split(outer.GetPropertyValue("TargetFrameworks")).Distinct().ToList()
                    : [];
            foreach (var framework in frameworks.DefaultIfEmpty())
            {
                (string, string)[] chosen = framework is null ? [] : [("TargetFramework", framework)];
                var project = framework is null ? outer : Load(query, evaluation, settings, chosen);

                // The test SDK's package sets this, over whatever a props file said, and it is not imported yet.
                var isTest = project.GetProperty("IsTestProject");
                var isDefault = isTest is null
                    ? evaluation.Names.Contains("IsTestProject", StringComparer.OrdinalIgnoreCase)
                    : isTest.EvaluatedValue != "true"
                        && isTest.Xml?.ContainingProject.FullPath.EndsWith(".props", StringComparison.OrdinalIgnoreCase)
                            == true;
                if (!query.WithPackages && isDefault && evaluation.Packages.Keys.Any(TestPackages.MakesTestProject))
                    project = Load(query, evaluation, settings, chosen = [.. chosen, ("IsTestProject", "true")]);
                evaluation.Frameworks.Add(new ProjectReader(project, evaluation, _files).Properties(alsoWanted));

                // pack and publish default to Release, so what a project reads only there counts too.
                if (!query.Properties.ContainsKey("Configuration") && ItemsDependOnConfiguration(project))
                    Load(query, evaluation, Lenient, [.. chosen, ("Configuration", "Release")]);
            }

            return null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return error;
        }
    }

    /// <summary>Nearly every project has properties for Release. Only those count that name a file, or that an item or an import reads.</summary>
    private bool ItemsDependOnConfiguration(Project project)
    {
        const string Configuration = "$(Configuration";
        var elements = project
            .Imports.Select(import => import.ImportedProject)
            .Prepend(project.Xml)
            .Where(file => !_files.IsForeign(file.FullPath))
            .SelectMany(file => file.AllChildren)
            .ToList();
        var varying = elements
            .OfType<ProjectPropertyElement>()
            .Where(property =>
                (property.Condition + property.Parent.Condition).Contains(
                    Configuration,
                    StringComparison.OrdinalIgnoreCase
                )
            )
            .ToList();
        var deciding = string.Concat(
            elements
                .Where(element =>
                    element
                        is ProjectItemGroupElement
                            or ProjectItemElement
                            or ProjectImportElement
                            or ProjectImportGroupElement
                            or ProjectWhenElement
                )
                .Select(element =>
                    $"{element.Condition}{(element as ProjectItemElement)?.Include}{(element as ProjectImportElement)?.Project}"
                )
        );
        return varying
                .Select(property => $"$({property.Name})")
                .Append(Configuration)
                .Any(use => deciding.Contains(use, StringComparison.OrdinalIgnoreCase))
            || varying.Exists(property =>
                property.Name != "DocumentationFile"
                && File.Exists(
                    Paths.Full(
                        project.DirectoryPath,
                        FileScanner.Expand(project, property.ContainingProject, property.Value)
                    )
                )
            );
    }

    private Project Load(
        EvaluationQuery query,
        Evaluation evaluation,
        ProjectLoadSettings settings,
        (string Name, string Value)[] more
    )
    {
        var globals = new Dictionary<string, string>(query.Properties, StringComparer.OrdinalIgnoreCase);
        if (!query.WithPackages)
        {
            // What a restore writes is left out, so that the answer is the same before and after one.
            globals["ImportProjectExtensionProps"] = "false";
            globals["ImportProjectExtensionTargets"] = "false";
        }

        foreach (var (name, value) in more)
            globals[name] = value;

        var project = Project.FromFile(
            evaluation.Project,
            new ProjectOptions
            {
                ProjectCollection = _collection,
                EvaluationContext = _context,
                GlobalProperties = globals,

                // Without this record, asking for the project's patterns would evaluate it a second time.
                LoadSettings = settings | ProjectLoadSettings.RecordEvaluatedItemElements,
            }
        );
        _files.AddPackageFolders(project);
        new ProjectReader(project, evaluation, _files).Read();
        _collection.UnloadProject(project);
        return project;
    }
}

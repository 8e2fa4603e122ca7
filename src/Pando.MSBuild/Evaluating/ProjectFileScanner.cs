using System.Text.RegularExpressions;
using Microsoft.Build.Construction;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// Scans one project, props or targets file of the repository or of a package, for the paths that MSBuild's evaluation
/// does not report: those in imports that matched nothing, in property functions, and in targets, which have not run.
/// </summary>
internal sealed partial class ProjectFileScanner(ProjectContext context, ProjectRootElement file)
{
    private readonly Evaluation _evaluation = context.Evaluation;

    public void Scan()
    {
        // An import with an Sdk attribute names a file inside that SDK, and not a path from this file's folder.
        foreach (var import in file.Imports.Where(import => import.Sdk == ""))
            ScanImport(import);

        var text = File.ReadAllText(file.FullPath);
        foreach (Match call in FileFunction().Matches(text))
            ScanFileFunction(call);

        if (OperatingSystem.IsWindows() && context.IsFromRepository(file) && RegistryRead().IsMatch(text))
        {
            _evaluation.Features |= ProjectFeatures.ReadsRegistry;
            _evaluation.IsTransient = true;
        }

        foreach (var task in file.UsingTasks)
            ScanUsingTask(task);

        var targetScanner = new TargetScanner(context, file);
        foreach (var target in file.Targets)
            targetScanner.Scan(target);
    }

    /// <summary>
    /// Matches a call such as <c>[System.IO.File]::ReadAllText('a.txt')</c>, which reads a file, asks whether a path
    /// exists (group <c>probe</c>) or lists a folder (group <c>folder</c>). The group <c>path</c> is its first
    /// argument, in which parentheses may nest.
    /// </summary>
    [GeneratedRegex(
        @"System\.IO\.(?:File\]::(?:ReadAll\w+|GetLastWriteTime\w*)"
            + @"|(?<probe>\w+\]::Exists)"
            + @"|(?<folder>Directory\]::Get(?:Files|Directories)))"
            + @"\((?<path>(?:[^(),]|(?<open>\()|(?<-open>\))|(?(open),|(?!)))*)"
    )]
    private static partial Regex FileFunction();

    [GeneratedRegex(@"\$\(Registry:|\]::GetRegistryValue", RegexOptions.IgnoreCase)]
    private static partial Regex RegistryRead();

    private void ScanUsingTask(ProjectUsingTaskElement task)
    {
        var assembly = Paths.Resolve(file.DirectoryPath, context.Expand(file, task.AssemblyFile));
        context.AddInputFile(assembly);
        if (!OperatingSystem.IsWindows() || assembly is null || context.Files.IsInSdkOrPackage(assembly))
            return;

        // This factory loads the assembly in a process that ends with the task.
        if (!task.TaskFactory.Equals("TaskHostFactory", StringComparison.OrdinalIgnoreCase))
            _evaluation.Features |= ProjectFeatures.LocksTaskAssembly;
    }

    private void ScanImport(ProjectImportElement import)
    {
        foreach (var value in Paths.Split(context.Expand(file, import.Project)))
        {
            var set = Paths.IsPattern(value) ? _evaluation.SearchPatterns : _evaluation.Imports;
            context.AddPath(set, Paths.Resolve(file.DirectoryPath, value));
        }
    }

    private void ScanFileFunction(Match call)
    {
        var argument = call.Groups["path"].Value.Trim().Trim('\'', '"', '`');
        var path = context.Resolve(context.Expand(file, argument));
        if (path is null)
            return;

        if (call.Groups["folder"].Success)
            context.AddPath(_evaluation.SearchPatterns, Path.Join(path, "*"));
        else if (call.Groups["probe"].Success)
            context.AddPath(_evaluation.ProbedPaths, path);
        else
            context.AddPath(_evaluation.Imports, path);
    }
}

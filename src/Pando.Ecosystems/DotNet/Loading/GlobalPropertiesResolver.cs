using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Solutions;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>Works out each project's <see cref="GlobalProperties"/> from its response files and solutions.</summary>
internal sealed class GlobalPropertiesResolver(SolutionCatalog solutions, BuildVariables variables)
{
    /// <summary>What MSBuild gives <c>SolutionDir</c> when no solution is being built.</summary>
    private const string Undefined = "*Undefined*";

    private readonly Dictionary<string, ResponseFile> _responseFiles = [];
    private readonly Dictionary<string, bool> _fileExists = [];

    /// <summary>
    /// MSBuild evaluates a project's references with that project's properties. So a project that does not read the
    /// solution's properties itself still gets them if a project that it references needs them.
    /// </summary>
    public static void PassSolutionPropertiesToDependents(IReadOnlyCollection<DotNetProject> projects)
    {
        if (!projects.Any(project => project.Globals.HasSolutionProperties))
            return;

        var candidates = projects
            .Where(project => !project.Globals.HasSolutionProperties && !project.ReadsSolutionProperties)
            .ToList();
        foreach (var project in candidates)
        {
            var source = project.GetSelfAndReferences().Find(referenced => referenced.Globals.HasSolutionProperties);
            if (source is not null)
                project.Globals = project.Globals with { SolutionProperties = source.Globals.SolutionProperties };
        }
    }

    /// <summary>The properties that are known before the project is evaluated.</summary>
    public GlobalProperties Resolve(string projectFile)
    {
        var solution = solutions.FindNamedSolution(projectFile);
        if (solution is null)
            return new GlobalProperties(projectFile, GetResponseFile(projectFile), variables.GetValue);

        // MSBuild looks for the response file above the file that it is asked to build.
        var builtFile = solution.Contains(projectFile) ? solution.File : projectFile;
        var solutionProperties = solution.CreateProperties();
        solutionProperties["BuildingSolutionFile"] = "true";
        return new GlobalProperties(projectFile, GetResponseFile(builtFile), variables.GetValue)
        {
            NamedSolution = solution,
            SolutionProperties = solutionProperties,
        };
    }

    /// <summary>Gives properties such as <c>SolutionDir</c> to the projects that turned out to read them.</summary>
    /// <returns>The projects whose properties changed, and which must therefore be evaluated again.</returns>
    public List<DotNetProject> AddSolutionProperties(List<DotNetProject> projects)
    {
        var changedProjects = new List<DotNetProject>();
        foreach (var project in projects.Where(NeedsSolutionProperties))
        {
            var properties = solutions.GetCommonProperties(project.Evaluation.Project);
            if (properties.Count == 0)
                continue;

            project.Globals = project.Globals with { SolutionProperties = properties };
            changedProjects.Add(project);
        }

        return changedProjects;
    }

    private static bool NeedsSolutionProperties(DotNetProject project)
    {
        if (project.Globals.HasSolutionProperties || !project.ReadsSolutionProperties)
            return false;

        // A project that sets SolutionDir itself has chosen how it is built without a solution.
        return project.Evaluation.GetProperty("SolutionDir") is null or Undefined;
    }

    /// <summary>
    /// Reads the response files that apply to a project or a solution. The same files give the same object, so that
    /// callers can compare by reference.
    /// </summary>
    private ResponseFile GetResponseFile(string builtFile)
    {
        // Directory.Build.rsp may be in any folder above the file, but MSBuild.rsp must be beside it.
        var nearestFile = ImplicitFiles.GetPathsAbove(builtFile, ResponseFile.Name).Where(FileExists).Take(1);
        var localFile = ImplicitFiles.GetPathsAbove(builtFile, ResponseFile.LocalName).Take(1).Where(FileExists);
        List<string> files = [.. nearestFile, .. localFile];

        var key = string.Join('\n', files);
        if (!_responseFiles.TryGetValue(key, out var responseFile))
        {
            responseFile = ResponseFile.Read(files, variables.GetValue);
            _responseFiles[key] = responseFile;
        }

        return responseFile;
    }

    private bool FileExists(string file)
    {
        if (!_fileExists.TryGetValue(file, out var exists))
        {
            exists = File.Exists(file);
            _fileExists[file] = exists;
        }

        return exists;
    }
}

using System.Text.Json;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Focus;

/// <summary>A <c>.slnf</c> file, which opens a solution with only some of its projects.</summary>
/// <param name="SolutionFile">The full path of the solution.</param>
/// <param name="ProjectFiles">The full paths of the projects, spelt and ordered as in the solution.</param>
internal sealed record SolutionFilter(string SolutionFile, List<string> ProjectFiles)
{
    /// <summary>Filters the first solution that has all the kept .NET projects.</summary>
    /// <exception cref="UsageException">There is no such solution, or no .NET project is kept.</exception>
    public static SolutionFilter Create(Workspace workspace, FocusSet focus, IEnumerable<string> preferredSolutions)
    {
        var root = workspace.Checkout.Root;
        var projectFiles = focus
            .Projects.Where(project => project.Kind == ProjectKinds.DotNet)
            .Select(project => root.ToAbsolute(project.Manifest!.Value))
            .Order(StringComparer.Ordinal)
            .ToList();
        if (projectFiles.Count == 0)
            throw new UsageException("a solution filter holds .NET projects, and none is selected.");

        var solutions = ReadSolutions(workspace.Checkout, preferredSolutions);
        if (solutions.Count == 0)
        {
            throw new UsageException(
                "a solution filter needs a solution, and this workspace has none. "
                    + "Make one with 'dotnet new sln' and 'dotnet sln add'."
            );
        }

        List<string> FindMissing(SolutionFilter solution) =>
            [.. projectFiles.Except(solution.ProjectFiles, StringComparer.OrdinalIgnoreCase)];

        var best = solutions.MinBy(solution => FindMissing(solution).Count)!;
        if (FindMissing(best) is [var missing, ..])
        {
            throw new UsageException(
                $"no solution has all these projects: {root.ToRelative(best.SolutionFile)} "
                    + $"lacks {root.ToRelative(missing)}. Add it with 'dotnet sln add'."
            );
        }

        var keptProjects = best.ProjectFiles.Intersect(projectFiles, StringComparer.OrdinalIgnoreCase);
        return new SolutionFilter(best.SolutionFile, [.. keptProjects]);
    }

    /// <param name="json">Where to write.</param>
    /// <param name="filterFile">The filter's own full path, which the solution's path is relative to.</param>
    public void Write(Utf8JsonWriter json, string filterFile)
    {
        json.WriteStartObject();
        json.WriteStartObject("solution");
        json.WriteString("path", MakeRelative(SolutionFile, fromFile: filterFile));
        json.WriteTexts("projects", ProjectFiles.Select(project => MakeRelative(project, fromFile: SolutionFile)));
        json.WriteEndObject();
        json.WriteEndObject();
    }

    /// <summary>
    /// Each solution with all its projects: the preferred ones, then the workspace's from the top down.
    /// </summary>
    private static List<SolutionFilter> ReadSolutions(Checkout checkout, IEnumerable<string> preferredSolutions)
    {
        var workspaceFiles = checkout.Sources.Listing.Files.OrderBy(path => path.Value.Count('/'));
        return preferredSolutions
            .Select(Disk.GetRealPath)
            .Concat(workspaceFiles.Select(checkout.Root.ToAbsolute))
            .Where(path => SolutionFiles.IsSolution(path) && File.Exists(path))
            .Select(path => new SolutionFilter(path, SolutionFiles.ReadProjectPaths(path)))
            .ToList();
    }

    /// <summary>The format uses backslashes on every system.</summary>
    private static string MakeRelative(string path, string fromFile) =>
        Path.GetRelativePath(Path.GetDirectoryName(fromFile)!, path).Replace('/', '\\');
}

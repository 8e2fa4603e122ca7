using Pando.Engine.Changes;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Graph;

/// <summary>Writes a graph as a Mermaid flowchart. Names may hold any character, so nodes get numbered ids.</summary>
internal static class MermaidFormat
{
    private const string SpecialCharacters = "\"#<>&`";
    private const int FolderIdLength = 12;

    public static List<string> Format(GraphView graph)
    {
        var projectIds = graph.Projects.Index().ToDictionary(pair => pair.Item, pair => $"p{pair.Index}");
        var packageIds = graph.GetAllPackages().Index().ToDictionary(pair => pair.Item, pair => $"x{pair.Index}");

        List<string> lines = ["flowchart TD"];
        lines.AddRange(
            graph.FormatNodes(project => FormatNode(graph, project, projectIds[project]), StartGroup, endGroup: "end")
        );
        foreach (var (package, id) in packageIds)
            lines.Add($"  {id}([{Quote(package)}])");

        foreach (var project in graph.Projects)
        {
            foreach (var dependency in graph.GetEdges(project))
                lines.Add($"  {projectIds[project]} --> {projectIds[dependency]}");
        }

        foreach (var project in graph.Projects)
        {
            foreach (var package in graph.GetPackages(project))
                lines.Add($"  {projectIds[project]} -.-> {packageIds[package]}");
        }

        if (graph.ShowsStatus)
        {
            lines.Add("  classDef modified fill:#ffc9c9,color:#000");
            lines.Add("  classDef affected fill:#ffec99,color:#000");
        }

        return lines;
    }

    private static string FormatNode(GraphView graph, Project project, string id)
    {
        var status = graph.GetStatus(project);
        var style = status == ProjectStatus.Unaffected ? "" : $":::{Phrases.ToKeyword(status)}";
        return $"  {id}[{Quote(graph.FormatLabel(project))}]{style}";
    }

    private static string StartGroup(FolderTree folder)
    {
        // A path may hold any character too, so a folder's id is the start of its hash.
        var id = Digest.Compute(folder.Path.Value).ToString()[..FolderIdLength];
        return $"subgraph f{id}[{Quote(folder.Name)}]";
    }

    private static string Quote(string text) => $"\"{string.Concat(Palette.MakePrintable(text).Select(Escape))}\"";

    private static string Escape(char letter) => SpecialCharacters.Contains(letter) ? $"#{(int)letter};" : $"{letter}";
}

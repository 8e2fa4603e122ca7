using Pando.Engine.Changes;
using Pando.Model.Projects;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Graph;

/// <summary>Writes a graph in the DOT language of Graphviz.</summary>
internal static class DotFormat
{
    public static List<string> Format(GraphView graph)
    {
        List<string> lines = ["digraph workspace {", "  node [shape=box];"];
        lines.AddRange(graph.FormatNodes(project => FormatNode(graph, project), StartGroup, "}"));
        foreach (var package in graph.GetAllPackages())
            lines.Add($"  {Quote(package)} [shape=ellipse, style=dashed];");

        foreach (var project in graph.Projects)
        {
            foreach (var dependency in graph.GetEdges(project))
                lines.Add($"  {Quote(project.Name)} -> {Quote(dependency.Name)};");
        }

        foreach (var project in graph.Projects)
        {
            foreach (var package in graph.GetPackages(project))
                lines.Add($"  {Quote(project.Name)} -> {Quote(package)} [style=dashed];");
        }

        lines.Add("}");
        return lines;
    }

    private static string FormatNode(GraphView graph, Project project)
    {
        var label = graph.FormatLabel(project);
        var labelAttribute = label == project.Name ? "" : $" [label={Quote(label)}]";
        var fill = graph.GetStatus(project) switch
        {
            ProjectStatus.Modified => " [style=filled, fillcolor=\"#ffc9c9\"]",
            ProjectStatus.Affected => " [style=filled, fillcolor=\"#ffec99\"]",
            _ => "",
        };
        return $"  {Quote(project.Name)}{labelAttribute}{fill};";
    }

    private static string StartGroup(FolderTree folder) =>
        $"subgraph {Quote($"cluster_{folder.Path}")} {{ label={Quote(folder.Name)};";

    private static string Quote(string text)
    {
        var escaped = Palette.MakePrintable(text).Replace("\\", @"\\").Replace("\"", "\\\"");
        return $"\"{escaped}\"";
    }
}

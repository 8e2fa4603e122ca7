using System.Text.Json;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>Writes a project as the JSON that scripts and executors read.</summary>
internal static class ProjectJson
{
    /// <summary>Writes a project's properties into an object that the caller has opened.</summary>
    public static void WriteMembers(Utf8JsonWriter json, Project project)
    {
        json.WriteString("name", project.Name);
        json.WriteString("kind", project.Kind);
        json.WriteString("path", project.Folder.ToString());
        json.WriteString("manifest", project.Manifest?.Value);
        json.WriteString("description", project.Description);
        json.WriteTexts("tags", project.Tags);
        json.WriteBoolean("root", project.IsRoot);
        json.WriteTexts("dependencies", project.Dependencies.Select(dependency => dependency.Name));

        var packages = project.Discovered.Packages.OrderBy(package => package.Name, StringComparer.Ordinal);
        json.WriteObjects("packages", packages, package =>
        {
            json.WriteString("name", package.Name);
            json.WriteString("version", package.Version);
        });
    }

    public static void WriteWorkspace(Utf8JsonWriter json, Workspace workspace)
    {
        json.WriteStartObject("workspace");
        json.WriteString("name", workspace.Name);
        json.WriteString("root", workspace.Checkout.Root.Folder);
        json.WriteEndObject();
    }

    /// <summary>Writes <c>workspace</c> and <c>project</c>. The project is null for a <c>//:</c> task.</summary>
    public static void WriteContext(Utf8JsonWriter json, Workspace workspace, Project project)
    {
        WriteWorkspace(json, workspace);
        if (project.IsWorkspace)
        {
            json.WriteNull("project");
            return;
        }

        json.WriteStartObject("project");
        WriteMembers(json, project);
        json.WriteEndObject();
    }
}

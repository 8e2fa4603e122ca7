using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Reporting.Describe;

namespace Pando.Cli.Commands;

/// <summary><c>pando describe</c>: shows how pando reads the workspace, a project or the config.</summary>
internal static class DescribeCommands
{
    private static readonly Argument<string> Name = new("NAME") { Description = "The project's name or path." };
    private static readonly Option<bool> ProjectSchema = Flag.CreateSwitch(
        "--project",
        "The schema of a pando.project file."
    );

    public static CommandDefinition Define() =>
        new("describe", "Show resolved settings, and where each was set.", Run: null)
        {
            Subcommands =
            [
                new("workspace", "The settings, the projects, and each manifest that was skipped.", DescribeWorkspace)
                {
                    Flags = [.. SelectionFlags.All, GlobalFlags.Json],
                },
                new("project", "A project's tasks, inputs and outputs.", DescribeProject)
                {
                    Arguments = [Name],
                    Flags = [.. RunFlags.KeyFlags, GlobalFlags.Json],
                },
                new("schema", "The JSON Schema of the config file.", DescribeSchema) { Flags = [ProjectSchema] },
            ],
        };

    private static int DescribeWorkspace(Session session)
    {
        var description = new WorkspaceDescription(session.Screen, session.Workspace, session.WantsJson);
        description.Show(session.SelectProjects());
        return 0;
    }

    private static int DescribeProject(Session session)
    {
        var description = new ProjectDescription(session.Screen, session.Workspace, session.WantsJson);
        description.Show(session.Workspace.GetProject(session.Flags.GetRequiredValue(Name)));
        return 0;
    }

    private static int DescribeSchema(Session session)
    {
        var schema = session.Flags.GetValue(ProjectSchema) ? ConfigSchema.Project : ConfigSchema.Workspace;
        session.Screen.WriteJson(json => ConfigSchema.ToJsonSchema(schema).WriteTo(json));
        return 0;
    }
}

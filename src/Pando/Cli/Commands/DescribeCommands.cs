using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Reporting;

namespace Pando.Cli.Commands;

internal static class DescribeCommands
{
    private static readonly Argument<string> Name = new("NAME") { Description = "The project's name or path." };
    private static readonly Option<bool> OfProject = Flag.Switch("--project", "The schema of a pando.project file.");

    public static (Command Group, Verb[] Verbs) Define() =>
        CommandLine.Group(
            new("describe", "Show resolved settings, and where each was set."),
            new(
                new Command("workspace", "The settings, the projects, and each manifest that was passed over.").With([
                    .. SelectionFlags.All,
                    GlobalFlags.Json,
                ]),
                Workspace
            ),
            new(
                new Command("project", "A project's tasks, inputs and outputs.") { Name }.With([
                    .. RunFlags.Keyed,
                    GlobalFlags.Json,
                ]),
                Project
            ),
            new(new Command("schema", "The JSON Schema of the config file.").With(OfProject), JsonSchema)
        );

    private static int Workspace(Session session)
    {
        new ProjectDescription(session.Screen, session.Workspace, session.WantsJson).OfWorkspace(session.Select());
        return 0;
    }

    private static int Project(Session session)
    {
        new ProjectDescription(session.Screen, session.Workspace, session.WantsJson).OfProject(
            session.Workspace.One(session.Flags.GetRequiredValue(Name))
        );
        return 0;
    }

    private static int JsonSchema(Session session)
    {
        session.Screen.WriteJson(json =>
            ConfigSchema
                .AsJsonSchema(session.Flags.GetValue(OfProject) ? ConfigSchema.Project : ConfigSchema.Workspace)
                .WriteTo(json)
        );
        return 0;
    }
}

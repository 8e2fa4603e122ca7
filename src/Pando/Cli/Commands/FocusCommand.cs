using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Features.Focus;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Commands;

internal static class FocusCommand
{
    private static readonly Option<bool> Add = Flag.Switch("--add", "Keep the projects that are here now, too.");
    private static readonly Option<bool> Off = Flag.Switch("--off", "Bring back the whole work tree.");
    private static readonly Option<string?> Filter = Flag.One(
        "--slnf",
        "FILE",
        "Write a solution filter, and leave the work tree as it is."
    );
    private static readonly Option<string?> Copy = Flag.One(
        "--copy",
        "DIR",
        "Write a copy that builds by itself, and leave the work tree as it is."
    );

    public static Verb Define() =>
        new(
            new Command(
                "focus",
                "Check out only what the selected projects need. With no selection, show what is absent."
            ).With([Add, Off, Filter, Copy, .. SelectionFlags.All, .. RunFlags.Keyed]),
            Run
        );

    /// <summary>Narrows the session's work tree to its selection, and to these projects.</summary>
    public static void Narrow(Session session, List<WorkspacePath> alsoAt)
    {
        if (
            session.Checkout.Sources.Listing.Unwatched.FindAll(file => file.IsSkipped) is [_, ..] marked
            && Repository(session).SparsePatterns() is null
        )
        {
            session.Notices.Warn(
                $"git's sparse checkout takes the skip-worktree mark from {Phrases.Few(marked.ConvertAll(file => file.File.Value))}, so your edits there will show as changes."
            );
        }
        var result = new CheckoutNarrower(Repository(session), new(session.Folder)).To(use =>
        {
            using var now = session.Afresh(isQuiet: true);
            var selected = now.Criteria.Partition.Of(
                new ProjectFilter(now.Workspace, () => now.Impact) { KeepsAbsent = true }.Select(now.Criteria),
                project => project.Name
            );
            use(
                now.Workspace,
                [.. Some(selected).Union(now.Workspace.Projects.Where(project => alsoAt.Contains(project.Place)))]
            );
        });

        if (result.Uncommitted.Count > 0)
            session.Notices.Warn($"uncommitted changes keep these here too: {string.Join(", ", result.Uncommitted)}");
        session.Screen.WriteLine(
            Palette.Printable(
                $"The work tree has {result.Kept.Count:N0} of {Phrases.Count(result.Total, "project")}: {Phrases.Few(result.Kept)}. 'pando focus --off' brings back the rest."
            )
        );
        if (result.BreaksSolution)
        {
            session.Notices.Progress(
                "dotnet and IDEs refuse a solution that names absent projects. 'pando focus --all --slnf FILE' writes a filter of those that are here."
            );
        }
    }

    private static int Run(Session session)
    {
        var (flags, isAll) = (session.Flags, session.Criteria is { IsEverything: true, All: false });
        var extracts = flags.GetValue(Filter) is not null || flags.GetValue(Copy) is not null;
        if (flags.GetValue(Off) && (extracts || !isAll || flags.GetValue(Add)))
            throw new UsageException("--off brings back everything, and takes no selection or other flag of focus.");

        if (flags.GetValue(Off))
        {
            new SparseCheckout(Repository(session), new(session.Folder)).Disable();
            session.Screen.WriteLine("The work tree is whole.");
        }
        else if (extracts)
        {
            Extract(session);
        }
        else if (isAll)
        {
            var absent = session
                .Workspace.Projects.Where(project => project.IsAbsent)
                .Select(project => Palette.Printable($"  {project}  {project.Folder}"))
                .ToList();
            session.Screen.WriteLines(
                absent.Count == 0
                    ? ["No project is absent. 'pando focus -p NAME' narrows the work tree."]
                    : [$"Absent, of {Phrases.Count(session.Workspace.Projects.Count, "project")}:", .. absent]
            );
        }
        else
        {
            Narrow(
                session,
                flags.GetValue(Add)
                    ?
                    [
                        .. session
                            .Workspace.Projects.Where(project => !project.IsAbsent)
                            .Select(project => project.Place),
                    ]
                    : []
            );
        }

        return 0;
    }

    private static List<Project> Some(List<Project> selected) =>
        selected.Count > 0
            ? selected
            : throw new UsageException("no project is selected, so there is nothing to focus on.");

    private static GitRepository Repository(Session session) =>
        session.Checkout.Git is { } git && git.Commit("HEAD") is not null
            ? git
            : throw new UsageException(
                $"focus narrows a git work tree, and {session.Folder} is in none that has a commit. --copy and --slnf work without git."
            );

    private static void Extract(Session session)
    {
        var footprint = new FocusSet(session.Workspace, Some(session.Select()), []);
        if (footprint.Projects.FirstOrDefault(project => project.IsAbsent) is { } absent)
            throw new UsageException(AbsentProjects.Advice(absent.Name));

        var extracts = new FocusExports(session.Workspace, footprint);
        if (OutputFileFlag.Of(session.Flags, Filter) is { } filter)
        {
            filter.WriteJson(extracts.Filter(filter.File, session.Criteria.Solutions));
            session.Screen.WriteLine(
                $"Wrote {session.Flags.GetValue(Filter)}, with {Phrases.Count(footprint.Projects.Count(project => project.Kind == "dotnet"), "project")}."
            );
        }

        if (session.Flags.GetValue(Copy) is { } folder)
        {
            var count = extracts.CopyTo(
                Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder == "" ? "." : folder))
            );
            session.Screen.WriteLine(
                $"Copied {Phrases.Count(footprint.Projects.Count, "project")}, in {Phrases.Count(count, "file")}, to {folder}."
            );
        }
    }
}

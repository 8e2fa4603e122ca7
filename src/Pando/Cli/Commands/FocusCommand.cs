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

/// <summary>
/// <c>pando focus</c>: narrows the work tree to some projects with git's sparse checkout, or exports them as a solution
/// filter or a copy. A project that the work tree leaves out is called absent.
/// </summary>
internal static class FocusCommand
{
    private static readonly Option<bool> Add = Flag.CreateSwitch("--add", "Keep the projects that are here now, too.");
    private static readonly Option<bool> Off = Flag.CreateSwitch("--off", "Bring back the whole work tree.");
    private static readonly Option<string?> SolutionFilterFile = Flag.CreateSingle(
        "--slnf",
        "FILE",
        "Write a solution filter, and leave the work tree as it is."
    );
    private static readonly Option<string?> Copy = Flag.CreateSingle(
        "--copy",
        "DIR",
        "Write a copy that builds by itself, and leave the work tree as it is."
    );

    public static CommandDefinition Define() =>
        new("focus", "Check out only what the selected projects need. With no selection, show what is absent.", Run)
        {
            Flags = [Add, Off, SolutionFilterFile, Copy, .. SelectionFlags.All, .. RunFlags.KeyFlags],
        };

    /// <summary>Narrows the session's work tree to its selection.</summary>
    /// <param name="session">The session.</param>
    /// <param name="extraProjects">More projects to keep, each as its manifest, or its folder if it has none.</param>
    public static void Narrow(Session session, List<WorkspacePath> extraProjects)
    {
        WarnAboutSkipWorktree(session);

        // The narrower may check out more files in several steps, and each step may reveal more projects. So it calls
        // back to have the workspace read and the selection made again.
        var narrower = new CheckoutNarrower(GetRepository(session), new WorkspaceRoot(session.Folder));
        var result = narrower.Narrow(useSelection =>
        {
            using var freshSession = session.CreateQuietCopy();
            var projects = SelectWithAbsent(freshSession, extraProjects);
            useSelection(freshSession.Workspace, projects);
        });

        if (result.KeptForUncommittedChanges.Count > 0)
        {
            session.Notices.Warn(
                $"uncommitted changes keep these here too: {string.Join(", ", result.KeptForUncommittedChanges)}"
            );
        }

        var count = $"{result.KeptProjects.Count:N0} of {Phrases.FormatCount(result.TotalProjects, "project")}";
        var names = Phrases.FormatList(result.KeptProjects);
        var summary = $"The work tree has {count}: {names}. 'pando focus --off' brings back the rest.";
        session.Screen.WriteLine(Palette.MakePrintable(summary));
        if (result.BreaksSolution)
        {
            session.Notices.Progress(
                "dotnet and IDEs refuse a solution that names absent projects. "
                    + "'pando focus --all --slnf FILE' writes a filter of those that are here."
            );
        }
    }

    private static int Run(Session session)
    {
        var flags = session.Flags;

        // --all narrows nothing, but it still counts as a selection.
        var hasSelection = !session.Criteria.IsEverything || session.Criteria.All;
        var wantsExport = flags.GetValue(SolutionFilterFile) is not null || flags.GetValue(Copy) is not null;
        if (flags.GetValue(Off) && (wantsExport || hasSelection || flags.GetValue(Add)))
            throw new UsageException("--off brings back everything, and takes no selection or other flag of focus.");

        if (flags.GetValue(Off))
            RestoreWholeTree(session);
        else if (wantsExport)
            Export(session);
        else if (!hasSelection)
            ShowAbsent(session);
        else
            Narrow(session, flags.GetValue(Add) ? GetPathsOfPresentProjects(session.Workspace) : []);
        return 0;
    }

    /// <summary>
    /// A sparse checkout uses git's skip-worktree mark itself, so starting one clears the marks that the user set to
    /// hide local edits.
    /// </summary>
    private static void WarnAboutSkipWorktree(Session session)
    {
        var marked = session.Checkout.Sources.Listing.HiddenFromStatus.FindAll(file => file.IsSkipped);
        if (marked.Count == 0 || GetRepository(session).ReadSparsePatterns() is not null)
            return;

        var files = Phrases.FormatList(marked.ConvertAll(file => file.File.Value));
        session.Notices.Warn(
            $"git's sparse checkout takes the skip-worktree mark from {files}, "
                + "so your edits there will show as changes."
        );
    }

    private static List<Project> SelectWithAbsent(Session session, List<WorkspacePath> extraProjects)
    {
        var filter = new ProjectFilter(session.Workspace, () => session.Impact) { KeepsAbsent = true };
        var selected = session.KeepPartition(filter.Select(session.Criteria));
        RequireSome(selected);

        var others = session.Workspace.Projects.Where(project => extraProjects.Contains(project.ManifestOrFolder));
        return [.. selected.Union(others)];
    }

    private static List<WorkspacePath> GetPathsOfPresentProjects(Workspace workspace) =>
        [.. workspace.Projects.Where(project => !project.IsAbsent).Select(project => project.ManifestOrFolder)];

    private static void RestoreWholeTree(Session session)
    {
        new SparseCheckout(GetRepository(session), new WorkspaceRoot(session.Folder)).Disable();
        session.Screen.WriteLine("The work tree is whole.");
    }

    private static void ShowAbsent(Session session)
    {
        var projects = session.Workspace.Projects;
        var absent = projects.Where(project => project.IsAbsent).ToList();
        if (absent.Count == 0)
        {
            session.Screen.WriteLines(["No project is absent. 'pando focus -p NAME' narrows the work tree."]);
            return;
        }

        var lines = absent.Select(project => Palette.MakePrintable($"  {project}  {project.Folder}"));
        session.Screen.WriteLines([$"Absent, of {Phrases.FormatCount(projects.Count, "project")}:", .. lines]);
    }

    private static void Export(Session session)
    {
        var selected = session.SelectProjects();
        RequireSome(selected);
        var needed = FocusSet.Find(session.Workspace, selected, extraFiles: []);
        if (needed.Projects.FirstOrDefault(project => project.IsAbsent) is { } absent)
            throw new UsageException(AbsentProjects.DescribeAbsence(absent.Name));

        if (OutputFileFlag.Read(session.Flags, SolutionFilterFile) is { } filter)
        {
            var solutionFilter = SolutionFilter.Create(session.Workspace, needed, session.Criteria.Solutions);
            filter.WriteJson(json => solutionFilter.Write(json, filter.File));
            var projects = Phrases.FormatCount(needed.Projects.Count(project => project.Kind == "dotnet"), "project");
            session.Screen.WriteLine($"Wrote {session.Flags.GetValue(SolutionFilterFile)}, with {projects}.");
        }

        if (session.Flags.GetValue(Copy) is { } folder)
        {
            var target = Path.TrimEndingDirectorySeparator(FlagValues.GetFullPath(folder));
            var fileCount = new WorkspaceCopier(session.Workspace, needed).CopyTo(target);
            var projects = Phrases.FormatCount(needed.Projects.Count, "project");
            session.Screen.WriteLine($"Copied {projects}, in {Phrases.FormatCount(fileCount, "file")}, to {folder}.");
        }
    }

    private static void RequireSome(List<Project> selected)
    {
        if (selected.Count == 0)
            throw new UsageException("no project is selected, so there is nothing to focus on.");
    }

    private static GitRepository GetRepository(Session session)
    {
        var git = session.Checkout.Git;
        if (git?.ResolveCommit("HEAD") is not null)
            return git;

        throw new UsageException(
            $"focus narrows a git work tree, and {session.Folder} is in none that has a commit. "
                + "--copy and --slnf work without git."
        );
    }
}

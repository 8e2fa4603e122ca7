using Pando.Config.Syntax;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class WorkspaceReferences(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "workspace-references",
        "Each reference by path leads to the project that it names.",
        new(new KeyShape("strict", Shape.Flag)),
        context => new WorkspaceReferences(context)
    );

    private Dictionary<WorkspacePath, Project> ByManifest =>
        field ??= Workspace
            .Projects.Where(project => project.Manifest is not null)
            .ToDictionary(project => project.Manifest!.Value);

    private ILookup<(string Kind, string Name), Project> ByName =>
        field ??= Workspace.Projects.ToLookup(project =>
            (project.Kind, Places.DialectOf(project).Name(project.Discovered.PackageName ?? project.Discovered.Name))
        );

    protected override IEnumerable<Finding> Judge(Project project)
    {
        var dialect = Places.DialectOf(project);
        IEnumerable<Project> Called(string? name) =>
            name is null ? [] : ByName[(project.Kind, dialect.Name(name))].Where(other => other != project);
        foreach (var link in project.Discovered.PathReferences.Distinct())
        {
            if (Fault(link, dialect) is not { } fault)
                continue;
            var meant = Called(link.Name)
                .Concat(
                    Workspace.Projects.Where(other =>
                        link.Name is null && other.Manifest?.Name.ToString() == link.Alias
                    )
                )
                .FirstOrDefault();
            var written = link.Alias ?? link.Name!;
            yield return Violation(
                project,
                written,
                $"its reference to {written} {fault}{(meant is null ? "" : $". {meant} is at {meant.Folder}")}",
                Places.OfDependency(project, written)
            );
        }

        foreach (
            var package in project
                .Discovered.Packages.Where(_ => Options["strict"]?.Flag == true)
                .DistinctBy(package => package.Name)
        )
        {
            if (
                !project.Discovered.PathReferences.Any(link => (link.Alias ?? link.Name) == package.Name)
                && Called(package.Name).FirstOrDefault() is { } own
            )
            {
                yield return Violation(
                    project,
                    package.Name,
                    $"it takes {package.Name} {package.Version} from a registry, and not from {own.Folder}".Replace(
                        "  ",
                        " "
                    ),
                    Places.OfDependency(project, package.Name)
                );
            }
        }
    }

    /// <summary>A wrong path is often why the toolchain refuses the manifest.</summary>
    protected override IEnumerable<Finding> JudgeUnreadable(Project project) =>
        Judge(project).Concat(base.JudgeUnreadable(project));

    private string? Fault(PathReference link, ManifestSyntax dialect)
    {
        if (link.IsUnmet)
            return "asks for a member of the workspace, and there is none of that name";
        if (ByManifest.TryGetValue(link.Manifest, out var target))
        {
            return
                link.Name is null
                || target.Discovered.Problem is not null
                || target.IsAbsent
                || dialect.Name(link.Name) == dialect.Name(target.Discovered.Name)
                ? null
                : $"leads to {target.Folder}, which is {target.Discovered.Name}";
        }
        var root = Workspace.Checkout.Root;
        return dialect
            .OtherManifests.Select(name => link.Manifest.Parent.Child(name))
            .Append(link.Manifest)
            .Any(file => File.Exists(root.Absolute(file)))
            ? null
            : $"leads to {link.Manifest}, which does not exist";
    }
}

using Pando.Config.Syntax;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>
/// Reports a reference by path that leads nowhere, or to the wrong project. With <c>strict</c>, it also reports a
/// package that comes from a registry though the workspace has it.
/// </summary>
internal sealed class WorkspaceReferences(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "workspace-references",
        "Each reference by path leads to the project that it names.",
        new RecordShape(new KeyShape("strict", Shape.Boolean)),
        context => new WorkspaceReferences(context)
    );

    private Dictionary<WorkspacePath, Project> ProjectsByManifest =>
        field ??= Workspace
            .Projects.Where(project => project.Manifest is not null)
            .ToDictionary(project => project.Manifest!.Value);

    private ILookup<(string Kind, string Name), Project> ProjectsByPackageName =>
        field ??= Workspace.Projects.ToLookup(project => (project.Kind, GetNormalizedPackageName(project)));

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        var violations = FindBrokenReferences(project);
        var isStrict = Options["strict"]?.Boolean == true;
        return isStrict ? violations.Concat(FindRegistryCopies(project)) : violations;
    }

    /// <summary>
    /// Tests the references of an unreadable manifest too, because a wrong path is often why the toolchain refuses it.
    /// </summary>
    protected override IEnumerable<Finding> EvaluateUnreadable(Project project) =>
        Evaluate(project).Concat(base.EvaluateUnreadable(project));

    private IEnumerable<Finding> FindBrokenReferences(Project project)
    {
        var syntax = Declarations.GetSyntax(project);
        foreach (var reference in project.Discovered.PathReferences.Distinct())
        {
            if (DescribeProblem(reference, syntax) is not { } problem)
                continue;

            var intended = FindIntendedProject(project, reference);
            var hint = intended is null ? "" : $". {intended} is at {intended.Folder}";
            var name = reference.Alias ?? reference.Name!;
            var message = $"its reference to {name} {problem}{hint}";
            yield return CreateViolation(project, subject: name, message, Declarations.LocateDependency(project, name));
        }
    }

    private IEnumerable<Finding> FindRegistryCopies(Project project)
    {
        var references = project.Discovered.PathReferences;
        foreach (var package in project.Discovered.Packages.DistinctBy(package => package.Name))
        {
            var isReferencedByPath = references.Any(reference => (reference.Alias ?? reference.Name) == package.Name);
            if (isReferencedByPath || FindOtherProject(project, package.Name) is not { } local)
                continue;

            // A package with no version would leave two spaces in a row.
            var message = $"it takes {package.Name} {package.Version} from a registry, and not from {local.Folder}";
            var location = Declarations.LocateDependency(project, package.Name);
            yield return CreateViolation(project, subject: package.Name, message.Replace("  ", " "), location);
        }
    }

    /// <summary>Null if the reference is sound.</summary>
    private string? DescribeProblem(PathReference reference, ManifestSyntax syntax)
    {
        if (reference.IsUnresolved)
            return "asks for a member of the workspace, and there is none of that name";

        if (!ProjectsByManifest.TryGetValue(reference.Manifest, out var target))
            return TargetExists(reference, syntax) ? null : $"leads to {reference.Manifest}, which does not exist";

        // The real name of an unreadable or absent project is unknown.
        if (reference.Name is null || target.Discovered.LoadError is not null || target.IsAbsent)
            return null;

        var hasExpectedName = syntax.NormalizeName(reference.Name) == syntax.NormalizeName(target.Discovered.Name);
        return hasExpectedName ? null : $"leads to {target.Folder}, which is {target.Discovered.Name}";
    }

    /// <summary>A reference may lead to a package that the toolchain can use, though it is not a project.</summary>
    private bool TargetExists(PathReference reference, ManifestSyntax syntax) =>
        syntax
            .OtherManifestNames.Select(name => reference.Manifest.Parent.Child(name))
            .Append(reference.Manifest)
            .Any(file => File.Exists(Workspace.Checkout.Root.ToAbsolute(file)));

    /// <summary>
    /// Guesses which project a broken reference meant, by the package name that it expects or, if it has none, by the
    /// manifest's file name.
    /// </summary>
    private Project? FindIntendedProject(Project project, PathReference reference)
    {
        if (reference.Name is not null)
            return FindOtherProject(project, reference.Name);

        return Workspace.Projects.FirstOrDefault(other => other.Manifest?.Name.ToString() == reference.Alias);
    }

    private Project? FindOtherProject(Project project, string packageName)
    {
        var normalizedName = Declarations.GetSyntax(project).NormalizeName(packageName);
        return ProjectsByPackageName[(project.Kind, normalizedName)].FirstOrDefault(other => other != project);
    }

    private string GetNormalizedPackageName(Project project) =>
        Declarations.GetSyntax(project).NormalizeName(project.Discovered.PackageName ?? project.Discovered.Name);
}

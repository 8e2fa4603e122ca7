using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Imports;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class UnusedDependencies(RuleContext context) : ProjectRule(context)
{
    private const string NotInCode =
        "Code that is only loaded at run time, or content that is only copied, would not show.";
    private const string NotInImports =
        "An import by a computed name, or a tool that finds it by convention, would not show.";

    public static readonly RuleKind Kind = new(
        "unused-dependencies",
        "Each dependency on a project is used.",
        new(new KeyShape("except", new ListShape(ConfigSchema.Name))),
        context => new UnusedDependencies(context)
    );

    /// <summary>A reference may be there for a dependent's sake, so the dependents are read too.</summary>
    public override IEnumerable<Project> MustBeBuilt(IEnumerable<Project> judged) =>
        Graphs.Reachable(
            judged.Where(project => IsCompiled(project) && project.Discovered.References.Count > 0),
            project => project.Dependents.Where(IsCompiled)
        );

    protected override IEnumerable<Finding> Judge(Project project)
    {
        if (project.Discovered.References.Count == 0)
            return [];
        if (project.Kind != "node" && !IsCompiled(project))
            return [new(project, RuleStatus.Skip, $"pando does not read the code of {project.Kind} projects")];
        if (IsCompiled(project) && Workspace.Checkout.Sparse.IsNarrowed)
            return [new(project, RuleStatus.Skip, "an absent project may rely on its references")];

        // A dependent matters only for a reference that the project has no use for itself.
        if (
            MustBeBuilt([project]).FirstOrDefault(Unbuilt.Contains) is { } broken
            && (broken == project || project.Discovered.FindUnusedReferences!().Any())
        )
        {
            return
            [
                new(
                    project,
                    RuleStatus.Error,
                    $"{(broken == project ? "it" : broken.Name)} does not build, so its use of each reference is unknown",
                    DeclarationFinder.Of(project)
                )
                {
                    IsBreakdown = true,
                },
            ];
        }

        var (idle, caveat) = project.Discovered.FindUnusedReferences is { } find
            ? (find().ToList(), NotInCode)
            : ([.. NeverImported(project)], NotInImports);
        return idle.Find(one => one.Manifest is null) is { } unknown
            ? [new(project, RuleStatus.Skip, unknown.Reason)]
            : from one in idle
            from other in project.Dependencies
            where
                other.Manifest == one.Manifest
                && !(Options["except"]?.Texts ?? []).Any(pattern => Names(pattern, other))
            select Violation([project, other], other.Name, $"unused, since {one.Reason}. {caveat}");
    }

    private static bool IsCompiled(Project project) => project.Discovered.FindUnusedReferences is not null;

    /// <summary>A package may also be used by its name in a script, in settings or in a style sheet, or through a program that it installs.</summary>
    private IEnumerable<UnusedReference> NeverImported(Project project)
    {
        var imports = Workspace.ImportsOf(project)!;
        var candidates = project
            .Discovered.PathReferences.Where(link =>
                !imports.Packages.Contains(link.Alias ?? "")
                && !imports.Imports.Exists(import => import.Target.Manifest == link.Manifest)
            )
            .ToList();
        if (candidates.Count == 0)
            return [];

        static bool MayName(WorkspacePath file) =>
            ImportScanner.IsComponent(file.Name)
            || file.Name is ['.', ..]
            || file.Name.Contains(".config.", StringComparison.Ordinal)
            || Path.GetExtension(file.Name)
                is ".json"
                    or ".jsonc"
                    or ".yaml"
                    or ".yml"
                    or ".toml"
                    or ".css"
                    or ".scss"
                    or ".sass"
                    or ".less"
                    or ".html"
                    or ".mdx"
                    or ".sh";
        var settings = project
            .Discovered.Properties()[0]
            .Entries.Where(entry =>
                !entry.Key.Contains("ependencies", StringComparison.Ordinal)
                && entry.Key is not ("name" or "description" or "keywords" or "pando")
            );
        var texts = Workspace
            .Inputs.SourcesOf(project)
            .Where(file =>
                file != project.Manifest
                && MayName(file)
                && !file.Name.Contains("lock", StringComparison.Ordinal)
                && !ConfigFiles.IsProjectFile(file.Name)
            )
            .Select(file => TextFile.TryRead(Workspace.Checkout.Root.Absolute(file)) ?? "")
            .Concat(settings.Select(entry => entry.Value.ToJson()))
            .ToList();
        return from link in candidates
            from other in project.Dependencies
            where other.Manifest == link.Manifest && !link.Alias!.StartsWith("@types/", StringComparison.Ordinal)
            let programs = other.Discovered.Properties()[0]["bin"] is { } bin
                ? bin.Entries.Select(entry => entry.Key).DefaultIfEmpty(other.Discovered.Name.Split('/')[^1])
                : []
            let words = programs
                .Append(link.Alias!)
                .Append(
                    Regex.Replace(link.Alias!, "/?(?:eslint|babel|stylelint)-(?:config|plugin|preset)-?", "/").Trim('/')
                )
            where
                !words.Any(word =>
                    word != ""
                    && texts.Exists(text => Regex.IsMatch(text, $@"(?<![\w@.-]){Regex.Escape(word)}(?![\w.-])"))
                )
            select new UnusedReference(link.Manifest, "no file imports or names it");
    }
}

using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>Finds the project references that could be removed with no built assembly losing anything that it uses.</summary>
internal sealed partial class ReferenceUsage(Checkout checkout, IReadOnlyCollection<DotNetProject> all)
{
    private readonly Dictionary<DotNetProject, BuiltAssembly[]?> _built = [];
    private readonly Dictionary<DotNetProject, RestoredGraph> _graphs = [];
    private readonly Dictionary<DotNetProject, HashSet<string>> _needed = [];

    private ILookup<DotNetProject, DotNetProject> Dependents =>
        field ??= all.SelectMany(project => ForCode(project).Select(referenced => (referenced, project)))
            .ToLookup(edge => edge.referenced, edge => edge.project);

    public IEnumerable<UnusedReference> Idle(DotNetProject project)
    {
        var references = project.Evaluation.Has("IsAspireHost") ? [] : ForCode(project);
        if (
            references.Count == 0
            || (
                Built(project) is not null
                && references.TrueForAll(reference => Needed(project).Contains(RestoredGraph.AssemblyOf(reference)))
            )
        )
        {
            return [];
        }
        var users = Graphs.Reachable([project], next => Dependents[next]).FindAll(user => user.IsInWorkspace);
        if (users.Find(user => Built(user) is null) is { } unbuilt)
            return [new(null, $"{unbuilt.FileName} has left no assembly to read")];

        // Each is tried with the earlier findings gone, so that all of them can be removed together.
        var (kept, idle) = (references.ToList(), new List<UnusedReference>());
        foreach (
            var reference in references.Where(reference =>
                !Needed(project).Contains(RestoredGraph.AssemblyOf(reference))
            )
        )
        {
            var isPassedOn =
                Loses(project, Graph(project).Supplied(kept.Except([reference])))
                || users.Skip(1).Any(user => Loses(user, Graph(user).Supplied(ForCode(user), (project, reference))));
            if (!isPassedOn && kept.Remove(reference))
                idle.Add(new(reference.Manifest, $"{RestoredGraph.AssemblyOf(project)}.dll uses nothing from it"));
        }

        return idle;
    }

    private static List<DotNetProject> ForCode(DotNetProject project) =>
        [
            .. project
                .References.Select(reference => reference.Project)
                .Where(referenced =>
                    !project.Evaluation.NotForCode.Contains(
                        referenced.Evaluation.Project,
                        StringComparer.OrdinalIgnoreCase
                    )
                ),
        ];

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\bnameof\s*\(([^()]*)\)", RegexOptions.IgnoreCase)]
    private static partial Regex NameOf();

    private bool Loses(DotNetProject user, HashSet<string> left) =>
        Graph(user).Supplied(ForCode(user)).Where(Needed(user).Contains).Any(assembly => !left.Contains(assembly));

    private RestoredGraph Graph(DotNetProject project) =>
        _graphs.TryGetValue(project, out var known) ? known : _graphs[project] = new(project);

    /// <summary>One for each target framework. Null if any is missing.</summary>
    private BuiltAssembly[]? Built(DotNetProject project) =>
        _built.TryGetValue(project, out var known)
            ? known
            : _built[project] =
                project.Evaluation.Paths("TargetPath").Select(BuiltAssembly.Read).ToList() is [_, ..] read
                && !read.Contains(null)
                    ? [.. read!]
                    : null;

    /// <summary>The assemblies that its code refers to, and those whose constants or names its sources seem to use, which leaves no trace in metadata.</summary>
    private HashSet<string> Needed(DotNetProject project)
    {
        if (_needed.TryGetValue(project, out var known))
            return known;
        var needed = new HashSet<string>(
            Built(project)!.SelectMany(assembly => assembly.References),
            StringComparer.OrdinalIgnoreCase
        );
        if (
            needed
                .Except(Graph(project).Supplied(ForCode(project)))
                .Any(name =>
                    name.StartsWith("Microsoft.", StringComparison.Ordinal)
                    || name.StartsWith("System.Windows", StringComparison.Ordinal)
                    || name.StartsWith("Presentation", StringComparison.Ordinal)
                )
        )
        {
            needed.Add(RestoredGraph.SharedFramework);
        }

        var words = new Lazy<(HashSet<string> All, HashSet<string> Named)>(() => Words(project));
        foreach (
            var below in Graphs
                .Reachable(ForCode(project), ForCode)
                .Where(below => !needed.Contains(RestoredGraph.AssemblyOf(below)))
        )
        {
            if (
                (Built(below) ?? [])
                    .SelectMany(assembly => assembly.Types)
                    .Any(type =>
                        words.Value.Named.Contains(type.Name)
                        || (words.Value.All.Contains(type.Name) && type.Constants.Any(words.Value.All.Contains))
                    )
            )
            {
                needed.Add(RestoredGraph.AssemblyOf(below));
            }
        }

        return _needed[project] = needed;
    }

    private (HashSet<string>, HashSet<string>) Words(DotNetProject project)
    {
        var texts = checkout
            .Sources.Listing.Under(project.Manifest.Parent)
            .ToArray()
            .Select(checkout.Root.Absolute)
            .Concat(project.Evaluation.Files)
            .Where(file => Path.GetExtension(file) is ".cs" or ".vb" or ".fs" or ".razor" or ".cshtml")
            .Select(file => TextFile.TryRead(file) ?? "")
            .ToList();
        static HashSet<string> In(IEnumerable<string> some) =>
            [.. some.SelectMany(text => Word().Matches(text)).Select(word => word.Value)];
        return (In(texts), In(texts.SelectMany(text => NameOf().Matches(text)).Select(match => match.Groups[1].Value)));
    }
}

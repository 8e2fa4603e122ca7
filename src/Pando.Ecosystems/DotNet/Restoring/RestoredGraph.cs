using System.Text.Json;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>The packages and projects that NuGet gave one project, under all its target frameworks, and the assemblies that each brings.</summary>
internal sealed class RestoredGraph
{
    /// <summary>Stands for the assemblies of any shared framework beyond the runtime, such as ASP.NET Core.</summary>
    public const string SharedFramework = "(a shared framework)";

    private readonly Dictionary<string, Library> _libraries = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _projects = new(StringComparer.OrdinalIgnoreCase);
    private readonly Library _own = new([], []);

    public RestoredGraph(DotNetProject project)
    {
        using var json = TextFile.ParseJson(
            project.Evaluation.Paths("ProjectAssetsFile").Select(Disk.TryRead).FirstOrDefault() ?? "{}"u8.ToArray()
        );
        var assets = json.RootElement;
        foreach (var entry in assets.Get("targets").Members.SelectMany(target => target.Value.Members))
        {
            var name = entry.Name.Split('/')[0];
            _libraries.TryAdd(name, new([], []));
            Fill(_libraries[name], entry.Value, entry.Value.Get("frameworkReferences").Texts);
        }

        foreach (var entry in assets.Get("libraries").Members.Where(entry => entry.Value.Get("type").Text == "project"))
            _projects[project.Evaluation.FullPath(entry.Value.Get("path").Text ?? ".")] = entry.Name.Split('/')[0];
        // NuGet names a project's assembly after its package, which need not be so.
        foreach (
            var below in Graphs
                .Reachable([project], next => next.References.Select(reference => reference.Project))
                .Skip(1)
        )
        {
            _libraries.TryAdd(NameOf(below), new([], []));
            _libraries[NameOf(below)].Assemblies.Add(AssemblyOf(below));
        }

        foreach (var framework in assets.Get("project").Get("frameworks").Members)
        {
            Fill(
                _own,
                framework.Value,
                framework.Value.Get("frameworkReferences").Members.Select(reference => reference.Name)
            );
        }
    }

    /// <summary>The name of the assembly that a project builds.</summary>
    public static string AssemblyOf(DotNetProject project) =>
        Path.GetFileNameWithoutExtension(project.Evaluation.Paths("TargetPath").FirstOrDefault() ?? project.FileName);

    /// <summary>The assemblies that the project would have with only these of its references, and its own packages.</summary>
    /// <param name="references">The projects that it references directly.</param>
    /// <param name="cut">A reference of one project to another that is taken to be gone.</param>
    public HashSet<string> Supplied(
        IEnumerable<DotNetProject> references,
        (DotNetProject From, DotNetProject To)? cut = null
    )
    {
        var (from, to) = cut is var (source, target) ? (NameOf(source), NameOf(target)) : (null, null);
        var reached = Graphs.Reachable(references.Select(NameOf).Concat(_own.Dependencies), name =>
            (_libraries.GetValueOrDefault(name)?.Dependencies ?? []).Where(next =>
                !(
                    name.Equals(from, StringComparison.OrdinalIgnoreCase)
                    && next.Equals(to, StringComparison.OrdinalIgnoreCase)
                )
            )
        );
        return new(
            reached.SelectMany(name => _libraries.GetValueOrDefault(name)?.Assemblies ?? []).Concat(_own.Assemblies),
            StringComparer.OrdinalIgnoreCase
        );
    }

    private static void Fill(Library library, JsonElement entry, IEnumerable<string> frameworks)
    {
        library.Dependencies.UnionWith(entry.Get("dependencies").Members.Select(dependency => dependency.Name));
        library.Assemblies.UnionWith(
            entry.Get("compile").Members.Select(file => Path.GetFileNameWithoutExtension(file.Name))
        );
        library.Assemblies.UnionWith(
            frameworks
                .Where(name => name is not ("Microsoft.NETCore.App" or "NETStandard.Library"))
                .Select(_ => SharedFramework)
        );
    }

    private string NameOf(DotNetProject project) =>
        _projects.GetValueOrDefault(project.Evaluation.Project) ?? project.Evaluation.Project;

    private sealed record Library(HashSet<string> Dependencies, HashSet<string> Assemblies);
}

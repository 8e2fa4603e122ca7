using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>
/// The packages and projects that NuGet resolved for one project, across all its target frameworks, with the assemblies
/// that each one brings. NuGet calls both kinds libraries.
/// </summary>
/// <example>
/// The parts of <c>project.assets.json</c> that it reads:
/// <code>
/// "targets": { "net8.0": { "A/1.0.0": { "dependencies": { "B": "2.0.0" }, "compile": { "lib/net8.0/A.dll": {} } } } },
/// "libraries": { "Core/1.0.0": { "type": "project", "path": "../Core/Core.csproj" } },
/// "project": { "frameworks": { "net8.0": { "dependencies": { "A": {} }, "frameworkReferences": { "Name": {} } } } }
/// </code>
/// </example>
internal sealed class RestoredGraph
{
    /// <summary>Stands for the assemblies of any shared framework beyond the runtime, such as ASP.NET Core.</summary>
    public const string SharedFramework = "(a shared framework)";

    private readonly Dictionary<string, Library> _librariesById = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _idsByProjectFile = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The packages and frameworks that the project itself references.</summary>
    private readonly Library _root = new();

    private RestoredGraph() { }

    /// <summary>Reads the project's <c>project.assets.json</c>.</summary>
    public static RestoredGraph Read(DotNetProject project)
    {
        using var json = AssetsFile.Read(project.Evaluation);
        var assets = json.RootElement;

        var graph = new RestoredGraph();
        graph.AddLibraries(assets);
        graph.AddProjects(assets, project);
        graph.AddDirectReferences(assets);
        return graph;
    }

    /// <summary>The name of the assembly that a project builds.</summary>
    public static string GetAssemblyName(DotNetProject project)
    {
        var targetPath = project.Evaluation.GetPaths("TargetPath").FirstOrDefault();
        return Path.GetFileNameWithoutExtension(targetPath ?? project.FileName);
    }

    /// <summary>The assemblies that the project would get from its own packages and only these references.</summary>
    /// <param name="references">The projects that it would reference directly.</param>
    /// <param name="removedEdge">A reference between two other projects to treat as removed.</param>
    public HashSet<string> GetAvailableAssemblies(
        IEnumerable<DotNetProject> references,
        ReferenceEdge? removedEdge = null
    )
    {
        var removedFromId = removedEdge is null ? null : GetId(removedEdge.Value.From);
        var removedToId = removedEdge is null ? null : GetId(removedEdge.Value.To);
        IEnumerable<string> GetDependencies(string id)
        {
            var dependencies = _librariesById.GetValueOrDefault(id)?.Dependencies ?? [];
            if (!id.Equals(removedFromId, StringComparison.OrdinalIgnoreCase))
                return dependencies;

            return dependencies.Where(other => !other.Equals(removedToId, StringComparison.OrdinalIgnoreCase));
        }

        var directIds = references.Select(GetId).Concat(_root.Dependencies);
        return Graphs
            .FindReachable(directIds, GetDependencies)
            .SelectMany(id => _librariesById.GetValueOrDefault(id)?.Assemblies ?? [])
            .Concat(_root.Assemblies)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
    }

    private void AddLibraries(JsonElement assets)
    {
        foreach (var entry in assets.Get("targets").Members.SelectMany(framework => framework.Value.Members))
        {
            var sharedFrameworks = entry.Value.Get("frameworkReferences").Texts;
            GetOrAddLibrary(AssetsFile.GetId(entry)).Merge(entry.Value, sharedFrameworks);
        }
    }

    private void AddProjects(JsonElement assets, DotNetProject project)
    {
        foreach (var entry in AssetsFile.GetLibraries(assets, "project"))
        {
            var projectFile = project.Evaluation.GetFullPath(entry.Value.Get("path").Text ?? ".");
            _idsByProjectFile[projectFile] = AssetsFile.GetId(entry);
        }

        // NuGet assumes that a project's assembly is named after its package id, which need not be so.
        foreach (var referenced in project.GetTransitiveReferences())
            GetOrAddLibrary(GetId(referenced)).Assemblies.Add(GetAssemblyName(referenced));
    }

    private void AddDirectReferences(JsonElement assets)
    {
        foreach (var framework in assets.Get("project").Get("frameworks").Members)
        {
            var sharedFrameworks = framework.Value.Get("frameworkReferences").Members.Select(member => member.Name);
            _root.Merge(framework.Value, sharedFrameworks);
        }
    }

    private Library GetOrAddLibrary(string id)
    {
        _librariesById.TryAdd(id, new Library());
        return _librariesById[id];
    }

    /// <summary>The project's id in the assets file, or its path if NuGet does not list it.</summary>
    private string GetId(DotNetProject project) =>
        _idsByProjectFile.GetValueOrDefault(project.Evaluation.Project) ?? project.Evaluation.Project;

    /// <summary>A package or a project in the graph.</summary>
    private sealed class Library
    {
        public HashSet<string> Dependencies { get; } = [];

        public HashSet<string> Assemblies { get; } = [];

        /// <summary>Adds what the assets file says about it under one target framework.</summary>
        public void Merge(JsonElement entry, IEnumerable<string> sharedFrameworks)
        {
            Dependencies.UnionWith(entry.Get("dependencies").Members.Select(dependency => dependency.Name));
            Assemblies.UnionWith(
                entry.Get("compile").Members.Select(file => Path.GetFileNameWithoutExtension(file.Name))
            );
            if (sharedFrameworks.Any(name => name is not ("Microsoft.NETCore.App" or "NETStandard.Library")))
                Assemblies.Add(SharedFramework);
        }
    }
}

using Pando.Ecosystems.DotNet.Inputs;
using Pando.Platform;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>
/// Computes the key of each project's restore: a hash of what the restore depends on, and of the files that it wrote.
/// An instance reads each file only once, so it must not be kept across a restore.
/// </summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="propertiesKey">The global properties of the restore, as one text.</param>
internal sealed class RestoreHasher(Checkout checkout, string propertiesKey)
{
    private readonly Dictionary<string, Digest> _contentHashes = [];
    private readonly Dictionary<DotNetProject, Digest> _inputHashes = [];

    private readonly string[] _machineConfigs = OperatingSystem.IsWindows()
        ? [.. ImplicitFiles.FindWindowsNuGetConfigs(Environment.GetEnvironmentVariable)]
        : [];

    public Dictionary<DotNetProject, Digest> ComputeKeys(List<DotNetProject> projects)
    {
        // A component is one project, or all the projects of a reference cycle, which share one hash. Each component
        // comes after those that it references, so their hashes are ready.
        foreach (var component in Graphs.FindComponents(projects, GetDeclaredReferences))
        {
            var hash = HashInputs(component);
            foreach (var project in component)
                _inputHashes[project] = hash;
        }

        return projects.ToDictionary(project => project, HashInputsAndResults);
    }

    /// <summary>
    /// The references that a restore sees. It imports no package's props or targets, so it misses a reference that
    /// those add.
    /// </summary>
    private static List<DotNetProject> GetDeclaredReferences(DotNetProject project)
    {
        if (!project.HasPackageImports)
            return [.. project.ReferencedProjects];

        var declaredPaths = project.Declared.References.Keys;
        bool IsDeclared(DotNetProject referenced) =>
            declaredPaths.Contains(referenced.Declared.Project, StringComparer.OrdinalIgnoreCase);

        return [.. project.ReferencedProjects.Where(IsDeclared)];
    }

    private Digest HashInputs(List<DotNetProject> component)
    {
        using var key = new DigestWriter();
        key.Add(propertiesKey);
        key.Add(Environment.GetEnvironmentVariable("NUGET_PACKAGES"));
        key.Add(HashContent(ImplicitFiles.UserNuGetConfig));
        foreach (var file in _machineConfigs)
            key.Add(HashContent(file));

        foreach (var project in component.OrderBy(project => project.Manifest))
            AddProjectInputs(key, project);

        return key.Finish();
    }

    private void AddProjectInputs(DigestWriter key, DotNetProject project)
    {
        var restoreProperties = project.Globals.ResponseFile.RestoreProperties;
        key.Add(project.DeclaredKey);
        key.Add(Digest.Compute(restoreProperties.Select(property => $"{property.Key}={property.Value}")));

        var nuGetConfigs = ImplicitFiles.GetPathsAbove(project.Declared.Project, ImplicitFiles.NuGetConfigNames);
        foreach (var file in nuGetConfigs.Concat(project.Declared.LockfilePaths))
            key.Add(HashContent(file));

        // A reference within the same cycle has no hash yet, and adds the default one.
        foreach (var referenced in GetDeclaredReferences(project))
            key.Add(_inputHashes.GetValueOrDefault(referenced));
    }

    private Digest HashInputsAndResults(DotNetProject project)
    {
        using var key = new DigestWriter();
        key.Add(_inputHashes[project]);
        foreach (var file in RestoredImports.GetPaths(project.Declared))
            key.Add(HashContent(file));

        if (AssetsFile.GetPath(project.Declared) is { } assetsFile)
            key.Add(HashContent(assetsFile));

        return key.Finish();
    }

    private Digest HashContent(string file)
    {
        if (!_contentHashes.TryGetValue(file, out var hash))
        {
            hash = checkout.Digests.GetTargetState(checkout.Root.ToRelative(file)).Digest;
            _contentHashes[file] = hash;
        }

        return hash;
    }
}

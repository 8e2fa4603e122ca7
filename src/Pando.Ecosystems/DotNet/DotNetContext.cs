using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Ecosystems.DotNet.Workers;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>The services, settings and projects that all the .NET tasks of one command share.</summary>
internal sealed class DotNetContext : IDisposable
{
    private readonly EcosystemContext _context;
    private readonly DotNetSettings _settings;
    private readonly Lazy<string> _commitStamp;

    /// <summary>
    /// Each output folder, listed once for every project that writes to it. It is null until <see cref="SetProjects"/>
    /// is called, which discovery does before any task exists.
    /// </summary>
    private ILookup<string, string> _outputFolders = null!;

    public DotNetContext(EcosystemContext context)
    {
        _context = context;
        _settings = new DotNetSettings(context.Settings);
        _commitStamp = new Lazy<string>(ReadCommitStamp);
        Workers = new BuildWorkers(context);
        Variables = new BuildVariables(context.Variables);
        Solutions = new SolutionCatalog(context.Checkout, context.Solutions);
        Restorer = new NuGetRestorer(context.Checkout, Workers);
        UserProperties = _settings.GetProperties();
        Properties = CreateProperties();
    }

    public Checkout Checkout => _context.Checkout;

    public BuildWorkers Workers { get; }

    public BuildVariables Variables { get; }

    public SdkFinder Sdks { get; } = new();

    public SolutionCatalog Solutions { get; }

    public NuGetRestorer Restorer { get; }

    /// <summary>Every project that has been loaded, whether it is in the workspace or only referenced.</summary>
    public IReadOnlyList<DotNetProject> Projects { get; private set; } = [];

    /// <summary>The global properties that the user set, in the config or with flags.</summary>
    public SortedDictionary<string, string> UserProperties { get; }

    /// <summary>The global properties of the run: the user's, and those that pando adds.</summary>
    public IReadOnlyDictionary<string, string> Properties { get; }

    /// <summary>
    /// Whether <c>dotnet.portable</c> is set, so that builds keep the checkout's path out of outputs.
    /// </summary>
    public bool IsPortable => _settings.IsPortable;

    /// <summary>The current commit and its tags. It is empty outside a git repository.</summary>
    public string CommitStamp => _commitStamp.Value;

    /// <summary>
    /// Whether <see cref="CommitStamp"/> is part of the cache key of this project's build. <c>dotnet.exactStamp</c>
    /// decides. By default, this is true for a project that takes its version from git, except in Debug.
    /// </summary>
    public bool NeedsCommitStamp(DotNetProject project) =>
        _settings.UsesExactStamp
        ?? (project.TakesVersionFromGit && !project.Evaluation.HasValue("Configuration", "Debug"));

    public void SetProjects(IReadOnlyList<DotNetProject> projects)
    {
        Projects = projects;
        _outputFolders = projects
            .SelectMany(project => project.Evaluation.GetPaths("OutDir"))
            .ToLookup(folder => folder, PathCase.Comparer);
    }

    /// <summary>
    /// Whether a build of the project must save the list of files that it passes to its dependents, so that the list
    /// survives a cache hit. See <see cref="SharedItems"/>.
    /// </summary>
    public bool ShouldRecordItems(DotNetProject project)
    {
        // Where projects share an output folder, the records also tell which file each one meant to put there.
        var sharesOutputFolder = project.Evaluation.GetPaths("OutDir").Any(IsSharedOutputFolder);
        var needsRecords = sharesOutputFolder || project.Evaluation.HasFeature(ProjectFeatures.ChangesSharedItems);
        return needsRecords && project.Sdk is { CanHostWorker: true };
    }

    /// <summary>
    /// Whether building the project would lock an assembly that another project writes, for as long as MSBuild runs.
    /// </summary>
    public bool LocksBuiltAssembly(DotNetProject project) =>
        project.Evaluation.HasFeature(ProjectFeatures.LocksTaskAssembly)
        && project.Evaluation.Files.Any(file => _outputFolders.Contains(Path.GetDirectoryName(file) ?? ""));

    public void Dispose() => Workers.Dispose();

    private bool IsSharedOutputFolder(string folder) => _outputFolders[folder].Skip(1).Any();

    /// <summary>Adds pando's properties to the user's. Where both set one, the user's value wins.</summary>
    private SortedDictionary<string, string> CreateProperties()
    {
        var properties = new SortedDictionary<string, string>(UserProperties, StringComparer.OrdinalIgnoreCase);
        if (IsPortable)
        {
            // The compiler will write /_/ in place of the workspace's path. In a path map, a literal comma or equals
            // sign is written twice.
            var root = FullPaths.EndWithSeparator(Checkout.Root.Folder).Replace(",", ",,").Replace("=", "==");
            properties.TryAdd("PathMap", MSBuildProperties.Escape($"{root}=/_/"));

            // This also maps the paths that Source Link records.
            properties.TryAdd("DeterministicSourcePaths", "true");
        }

        if (_context.Settings.SharedPaths.GetBuildFolder("dotnet") is { } artifactsFolder)
            properties.TryAdd("ArtifactsPath", MSBuildProperties.Escape(Checkout.Root.ToAbsolute(artifactsFolder)));

        return properties;
    }

    private string ReadCommitStamp()
    {
        if (Checkout.Git is not { } git)
            return "";

        var commit = git.ResolveCommit("HEAD");
        var description = git.TryQuery("describe", "--tags", "--long");
        var tags = git.TryQuery("tag", "--points-at", "HEAD")?.ReplaceLineEndings(" ");
        return $"{commit} {description} {tags}".Trim();
    }
}

using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Ecosystems.DotNet.Workers;
using Pando.MSBuild.Protocol;
using Pando.Platform;

namespace Pando.Ecosystems.DotNet;

/// <summary>What the .NET tasks of one command share.</summary>
internal sealed class DotNetContext : IDisposable
{
    private readonly EcosystemContext _context;
    private readonly Lazy<string> _commit;

    public DotNetContext(EcosystemContext context)
    {
        _context = context;
        Workers = new(context);
        Variables = new(context.Variables);
        Solutions = new(context.Checkout, context.Solutions);
        Restorer = new(context.Checkout, Workers);
        Chosen = new DotNetSettings(context.Settings).Properties();
        var properties = new SortedDictionary<string, string>(Chosen, StringComparer.OrdinalIgnoreCase);
        if (IsPortable)
        {
            // The second also maps the paths that Source Link records.
            var root = (Checkout.Root.Folder + Path.DirectorySeparatorChar).Replace(",", ",,").Replace("=", "==");
            properties.TryAdd("PathMap", Escape($"{root}=/_/"));
            properties.TryAdd("DeterministicSourcePaths", "true");
        }

        if (context.Settings.SharedPaths.BuildOf("dotnet") is { } artifacts)
            properties.TryAdd("ArtifactsPath", Escape(Checkout.Root.Absolute(artifacts)));
        Properties = properties;
        _commit = new(() =>
            Checkout.Git is { } git
                ? $"{git.Commit("HEAD")} {git.Ask("describe", "--tags", "--long")} {git.Ask("tag", "--points-at", "HEAD")?.ReplaceLineEndings(" ")}".Trim()
                : ""
        );
    }

    public Checkout Checkout => _context.Checkout;

    public BuildWorkers Workers { get; }

    public BuildVariables Variables { get; }

    public SdkFinder Sdks { get; } = new();

    public SolutionCatalog Solutions { get; }

    /// <summary>Every project file that has been read, in the workspace or not.</summary>
    public IReadOnlyList<DotNetProject> Projects { get; private set; } = [];

    private ILookup<string, string> ByOutputFolder { get; set; } = null!;

    public NuGetRestorer Restorer { get; }

    /// <summary>The global properties that the user chose.</summary>
    public SortedDictionary<string, string> Chosen { get; }

    /// <summary>The same, with those that pando adds.</summary>
    public IReadOnlyDictionary<string, string> Properties { get; }

    public bool IsPortable => new DotNetSettings(_context.Settings).Portable;

    /// <summary>The commit and its tags.</summary>
    public string Commit => _commit.Value;

    /// <summary>Makes text safe as the value of a property.</summary>
    public static string Escape(string text) =>
        string.Concat(text.Select(letter => "%$@;'()*?,\"".Contains(letter) ? $"%{(int)letter:X2}" : $"{letter}"));

    /// <summary>The commit and its tags, if they enter the key of this project's build.</summary>
    public string? StampOf(DotNetProject project) =>
        new DotNetSettings(_context.Settings).ExactStamp
        ?? (project.TakesVersionFromGit && !project.Evaluation.Has("Configuration", "Debug"))
            ? Commit
            : null;

    public void SetProjects(IReadOnlyList<DotNetProject> projects)
    {
        Projects = projects;
        ByOutputFolder = projects.SelectMany(project => project.Evaluation.Paths("OutDir")).ToLookup(folder => folder);
    }

    /// <summary>Whether a build of the project records its items. See <see cref="SharedItems"/>.</summary>
    public bool RecordsItems(DotNetProject project)
    {
        // Where projects share an output folder, the records also tell which file each meant to put there.
        var sharesFolder = project.Evaluation.Paths("OutDir").Any(folder => ByOutputFolder[folder].Skip(1).Any());
        return project.Sdk is { CanHostWorker: true }
            && (sharesFolder || project.Evaluation.Features.HasFlag(ProjectFeatures.ChangesSharedItems));
    }

    public void Dispose() => Workers.Dispose();
}

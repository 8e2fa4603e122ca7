using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet;

/// <summary>What the .NET tasks of one command share.</summary>
internal sealed class DotNetRun : IDisposable
{
    private readonly EcosystemContext _context;
    private readonly Lazy<string> _commit;

    public DotNetRun(EcosystemContext context)
    {
        _context = context;
        Workers = new(context);
        Variables = new(context.Variables);
        Restorer = new(context.Checkout, Workers);
        Chosen = context.Settings.DotNet.Properties();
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
        _commit = new(() => Checkout.Git is { } git
            ? $"{git.Commit("HEAD")} {git.Ask("describe", "--tags", "--long")} {git.Ask("tag", "--points-at", "HEAD")?.ReplaceLineEndings(" ")}".Trim()
            : "");
    }

    public Checkout Checkout => _context.Checkout;

    public Workers Workers { get; }

    public BuildVariables Variables { get; }

    public Restorer Restorer { get; }

    /// <summary>The global properties that the user chose.</summary>
    public SortedDictionary<string, string> Chosen { get; }

    /// <summary>The same, with those that pando adds.</summary>
    public IReadOnlyDictionary<string, string> Properties { get; }

    public bool IsPortable => _context.Settings.DotNet.Portable;

    /// <summary>The commit and its tags.</summary>
    public string Commit => _commit.Value;

    /// <summary>Makes text safe as the value of a property.</summary>
    public static string Escape(string text) => string.Concat(text.Select(letter => "%$@;'()*?,\"".Contains(letter) ? $"%{(int)letter:X2}" : $"{letter}"));

    /// <summary>The commit and its tags, if they enter the key of this project's build.</summary>
    public string? StampOf(DotNetProject project) =>
        _context.Settings.DotNet.ExactStamp ?? (project.TakesVersionFromGit && !project.Evaluation.Has("Configuration", "Debug")) ? Commit : null;

    /// <summary>The switches in the nearest <c>Directory.Build.rsp</c> that could change a result. Only the command line reads that file.</summary>
    public static List<string> ResponseSwitches(DotNetProject project)
    {
        string[] harmless = ["nodereuse", "nr", "tl", "terminallogger", "m", "maxcpucount", "nologo", "v", "verbosity", "clp", "consoleloggerparameters", "graph", "graphbuild"];
        var text = Lookups.Above(project.Evaluation.Project, "Directory.Build.rsp").Select(TextFile.TryRead).FirstOrDefault(found => found is not null) ?? "";
        return [.. text.Split('\n').Where(line => !line.TrimStart().StartsWith('#')).SelectMany(Shell.Commands).SelectMany(words => words)
            .Select(word => word.TrimStart('-', '/').Split(':')[0].ToLowerInvariant()).Except(harmless)];
    }

    public void Dispose() => Workers.Dispose();
}

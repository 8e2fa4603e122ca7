using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>
/// Says which solution speaks for a project. One that <c>--solution</c> names does so in full. Otherwise the project
/// gets what all the solutions that hold it agree on, but not their configurations, which would move its outputs.
/// </summary>
/// <param name="checkout">The files.</param>
/// <param name="namedFiles">The full paths of the solutions and filters that <c>--solution</c> names.</param>
internal sealed class SolutionCatalog(Checkout checkout, IReadOnlyList<string> namedFiles)
{
    private List<Solution> Named => field ??= [.. namedFiles.Select(SolutionFiles.Behind)];

    private List<string> FoundFiles =>
        field ??= [
            .. checkout
                .Sources.Listing.Files.Where(file => SolutionFiles.IsWhole(file.Name))
                .Select(checkout.Root.Absolute),
        ];

    private List<Solution> Found => field ??= [.. FoundFiles.Select(TryRead).OfType<Solution>()];

    /// <summary>Most solutions have no build dependencies, and parsing them would slow every command.</summary>
    private bool MayHaveDependencies => _mayHaveDependencies ??= FoundFiles.Exists(MentionsDependencies);

    private bool? _mayHaveDependencies;

    /// <summary>The named solution that holds the project, or else the first, which may reference it. Null with no flag.</summary>
    public Solution? NamedFor(string project) =>
        Named.Find(solution => solution.Holds(project)) ?? Named.FirstOrDefault();

    /// <summary>The solutions that have a say in how the project is built.</summary>
    public List<Solution> Holding(string project) =>
        NamedFor(project) is { } named && named.Holds(project)
            ? [named]
            : Found.FindAll(solution => solution.Holds(project));

    /// <summary>The properties, such as <c>SolutionDir</c>, that have one value in all the project's solutions.</summary>
    public Dictionary<string, string> AgreedProperties(string project)
    {
        var all = Holding(project).ConvertAll(solution => solution.Properties);
        var agreed = all.FirstOrDefault()
            ?.Where(property => all.TrueForAll(other => other[property.Key] == property.Value));
        return new(agreed ?? [], StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The projects that all its solutions build before it.</summary>
    public List<string> DependenciesOf(string project)
    {
        if (namedFiles.Count == 0 && !MayHaveDependencies)
            return [];

        var all = Holding(project)
            .ConvertAll(solution => solution.DependenciesOf(project).ToHashSet(StringComparer.OrdinalIgnoreCase));
        return
        [
            .. all.FirstOrDefault()?.Where(dependency => all.TrueForAll(other => other.Contains(dependency))) ?? [],
        ];
    }

    private static bool MentionsDependencies(string file)
    {
        var text = "";
        Disk.Try(() => text = TextFile.TryRead(file) ?? "");
        return text.Contains("BuildDependency", StringComparison.Ordinal)
            || text.Contains("ProjectDependencies", StringComparison.OrdinalIgnoreCase);
    }

    private Solution? TryRead(string file)
    {
        try
        {
            return File.Exists(file) ? SolutionFiles.Behind(file) : null;
        }
        catch (Exception error) when (error is UsageException || Disk.IsFailure(error))
        {
            checkout.Notices.Warn($"{error.Message} Its projects are read without it.");
            return null;
        }
    }
}

using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>
/// Decides which solutions apply to a project. A "named" solution, one given with <c>--solution</c>, applies in full.
/// Otherwise the project gets the properties and build dependencies that all the solutions that contain it agree on. It
/// does not get their configurations, which would move its outputs. Projects are given by their full paths.
/// </summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="namedFiles">The full paths of the solutions and filters that <c>--solution</c> names.</param>
internal sealed class SolutionCatalog(Checkout checkout, IReadOnlyList<string> namedFiles)
{
    private bool? _mayHaveBuildDependencies;

    private List<Solution> NamedSolutions => field ??= [.. namedFiles.Select(SolutionFiles.Read)];

    private List<string> WorkspaceSolutionFiles => field ??= FindSolutionFiles();

    private List<Solution> WorkspaceSolutions =>
        field ??= [.. WorkspaceSolutionFiles.Select(TryRead).OfType<Solution>()];

    /// <summary>
    /// A quick search of the solutions' text. Most have no build dependencies, and parsing them would slow every
    /// command.
    /// </summary>
    private bool MayHaveBuildDependencies =>
        _mayHaveBuildDependencies ??= WorkspaceSolutionFiles.Exists(MentionsBuildDependencies);

    /// <summary>
    /// The named solution that contains the project. If none does, it is the first one, whose projects may reference
    /// this one. Null without <c>--solution</c>.
    /// </summary>
    public Solution? FindNamedSolution(string project) =>
        NamedSolutions.Find(solution => solution.Contains(project)) ?? NamedSolutions.FirstOrDefault();

    /// <summary>The named solution if it contains the project, or else each in the workspace that does.</summary>
    public List<Solution> GetApplicableSolutions(string project)
    {
        var namedSolution = FindNamedSolution(project);
        if (namedSolution is not null && namedSolution.Contains(project))
            return [namedSolution];

        return WorkspaceSolutions.FindAll(solution => solution.Contains(project));
    }

    /// <summary>The properties, such as <c>SolutionDir</c>, that are the same in all the project's solutions.</summary>
    public Dictionary<string, string> GetCommonProperties(string project)
    {
        var common = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var propertySets = GetApplicableSolutions(project).ConvertAll(solution => solution.CreateProperties());
        if (propertySets.Count == 0)
            return common;

        foreach (var (name, value) in propertySets[0])
        {
            if (propertySets.TrueForAll(properties => properties[name] == value))
                common.Add(name, value);
        }

        return common;
    }

    /// <summary>The projects that all of this project's solutions build before it.</summary>
    public List<string> GetBuildDependencies(string project)
    {
        if (namedFiles.Count == 0 && !MayHaveBuildDependencies)
            return [];

        var dependencySets = GetApplicableSolutions(project)
            .ConvertAll(solution => solution.GetBuildDependencies(project).ToHashSet(StringComparer.OrdinalIgnoreCase));
        if (dependencySets.Count == 0)
            return [];

        return [.. dependencySets[0].Where(dependency => dependencySets.TrueForAll(set => set.Contains(dependency)))];
    }

    private static bool MentionsBuildDependencies(string file)
    {
        // A file that cannot be read counts as empty, since it could not be parsed either.
        var text = "";
        Disk.Try(() =>
        {
            text = TextFile.TryRead(file) ?? "";
        });

        // The first word is that of a .slnx file, and the second that of a .sln file.
        return text.Contains("BuildDependency", StringComparison.Ordinal)
            || text.Contains("ProjectDependencies", StringComparison.OrdinalIgnoreCase);
    }

    private List<string> FindSolutionFiles()
    {
        var files = checkout.Sources.Listing.Files.Where(file => SolutionFiles.IsSolution(file.Name));
        return [.. files.Select(checkout.Root.ToAbsolute)];
    }

    private Solution? TryRead(string file)
    {
        try
        {
            return File.Exists(file) ? SolutionFiles.Read(file) : null;
        }
        catch (Exception error) when (error is UsageException || Disk.IsFailure(error))
        {
            checkout.Notices.Warn($"{error.Message} Its projects are read without it.");
            return null;
        }
    }
}

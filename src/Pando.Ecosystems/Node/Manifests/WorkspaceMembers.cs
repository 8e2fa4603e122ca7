using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// Matches manifests against a workspace's member list, such as <c>["packages/*", "!packages/old"]</c>, as the package
/// manager would. All paths are relative to the folder of the list.
/// </summary>
internal sealed partial class WorkspaceMembers
{
    private readonly MemberSyntax _syntax;
    private readonly List<GlobSet> _included = [];
    private readonly List<GlobSet> _excluded = [];

    public WorkspaceMembers(IEnumerable<string> patterns, MemberSyntax syntax = MemberSyntax.Npm)
    {
        _syntax = syntax;
        AddPatterns(WorkspacePath.Root, patterns);
        if (syntax == MemberSyntax.Pnpm)
            Exclude(WorkspacePath.Root, "**/bower_components/**");
    }

    /// <summary>Adds patterns that are relative to a folder.</summary>
    public void AddPatterns(WorkspacePath folder, IEnumerable<string> patterns)
    {
        foreach (var written in patterns)
        {
            var pattern = written.TrimEnd('/', '\\');

            // "!(a|b)" is an extended glob, and not an exclusion.
            var isExclusion = pattern is ['!', not '(', ..];
            if (isExclusion)
                Exclude(folder, pattern[1..]);
            else
                Include(folder, pattern);
        }
    }

    public bool Contains(WorkspacePath manifest)
    {
        var path = ToPackageJsonPath(manifest);
        var isIncluded = _included.Exists(set => set.Matches(path) && !ReachesHiddenFolderByWildcard(set, path));
        return isIncluded && !_excluded.Exists(set => set.Matches(path));
    }

    /// <summary>Whether a pattern spells out the manifest's folder. Exclusions are not considered.</summary>
    public bool ListsWithoutWildcard(WorkspacePath manifest)
    {
        var path = ToPackageJsonPath(manifest);
        return _included.Exists(set => set.Includes.Any(glob => glob.IsLiteral && glob.Start == path));
    }

    /// <summary>The parsed patterns end in <c>package.json</c>, whichever format the manifest has.</summary>
    private static WorkspacePath ToPackageJsonPath(WorkspacePath manifest) =>
        manifest.Name is PackageJson.FileName ? manifest : manifest.Parent.Child(PackageJson.FileName);

    /// <summary>
    /// Whether the set matches the path only because a wildcard matches a name that starts with a dot. pando's globs
    /// allow that, and no package manager does.
    /// </summary>
    private static bool ReachesHiddenFolderByWildcard(GlobSet set, WorkspacePath path)
    {
        if (!HasHiddenPart(path.Value))
            return false;

        // A glob's Start is its leading folders without wildcards, so only what lies below it is in question.
        var matchingGlobs = set.Includes.Where(glob => glob.Matches(path));
        return matchingGlobs.All(glob => HasHiddenPart(path.RelativeTo(glob.Start)) && !SpellsOutHiddenPart(glob));
    }

    private static bool SpellsOutHiddenPart(Glob glob)
    {
        var pattern = new WorkspacePath(glob.ToString());
        return HasHiddenPart(pattern.RelativeTo(glob.Start));
    }

    private static bool HasHiddenPart(ReadOnlySpan<char> path) =>
        path.StartsWith('.') || path.Contains("/.", StringComparison.Ordinal);

    /// <summary>Turns a pattern of folders, which may use extended globs, into pando's globs of manifests.</summary>
    private static GlobSet ParsePattern(WorkspacePath folder, string pattern)
    {
        var manifestPattern = ChoiceGroup().Replace($"{pattern}/{PackageJson.FileName}", ToBraces);
        var negation = NegatedGroup().Match(manifestPattern);
        if (!negation.Success)
            return GlobSet.Parse(folder, [manifestPattern]);

        // "!(a|b)" becomes "*", with "{a,b}" as an exclusion. Only the first negated group gets an exclusion.
        var included = manifestPattern.Replace(negation.Value, "*");
        var excluded = manifestPattern.Replace(negation.Value, ToBraces(negation));
        return GlobSet.Parse(folder, [NegatedGroup().Replace(included, "*"), "!" + excluded]);
    }

    /// <summary>
    /// Writes <c>@(a|b)</c> as <c>{a,b}</c>, and <c>?(a|b)</c> as <c>{a,b,}</c>. Braces cannot repeat, so
    /// <c>+(a|b)</c> is treated as the first, and <c>*(a|b)</c> as the second.
    /// </summary>
    private static string ToBraces(Match group)
    {
        var choices = group.Groups["choices"].Value.Replace('|', ',');
        var canBeEmpty = group.Value[0] is '?' or '*';
        if (canBeEmpty)
            choices += ",";
        return choices.Contains(',') ? "{" + choices + "}" : choices;
    }

    /// <summary>Matches the extended globs <c>@(a|b)</c>, <c>+(a|b)</c>, <c>?(a|b)</c> and <c>*(a|b)</c>.</summary>
    [GeneratedRegex(@"[@+?*]\((?<choices>[^()]*)\)")]
    private static partial Regex ChoiceGroup();

    /// <summary>Matches the extended glob <c>!(a|b)</c>, which stands for any name but those.</summary>
    [GeneratedRegex(@"!\((?<choices>[^()]*)\)")]
    private static partial Regex NegatedGroup();

    private void Include(WorkspacePath folder, string pattern)
    {
        // To npm, a later pattern cancels an earlier exclusion that matches it.
        if (_syntax == MemberSyntax.Npm)
            _excluded.RemoveAll(set => set.Matches(folder.Join(pattern).Child(PackageJson.FileName)));
        _included.Add(ParsePattern(folder, pattern));
    }

    private void Exclude(WorkspacePath folder, string pattern)
    {
        // Yarn 1 ignores exclusions. To later versions, an exclusion also leaves out the folders below.
        if (_syntax == MemberSyntax.YarnClassic)
            return;

        var excluded = _syntax == MemberSyntax.YarnBerry ? $"{pattern}/**" : pattern;
        _excluded.Add(ParsePattern(folder, excluded));
    }
}

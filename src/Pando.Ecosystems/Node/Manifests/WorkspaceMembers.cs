using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>How a package manager reads its list of members, where they differ.</summary>
internal enum MemberSyntax
{
    /// <summary>A later pattern takes back an earlier exclusion that matches it.</summary>
    Npm,

    /// <summary>Nothing under <c>bower_components</c> is a member.</summary>
    Pnpm,

    /// <summary>Exclusions do nothing.</summary>
    YarnClassic,

    /// <summary>An exclusion also leaves out the folders below.</summary>
    YarnBerry,
}

/// <summary>The manifests that a workspace's list of folders takes in.</summary>
internal sealed partial class WorkspaceMembers
{
    private readonly MemberSyntax _syntax;
    private readonly List<GlobSet> _listed = [];
    private readonly List<GlobSet> _leftOut = [];

    public WorkspaceMembers(IEnumerable<string> patterns, MemberSyntax syntax = MemberSyntax.Npm)
    {
        _syntax = syntax;
        Add(WorkspacePath.Root, patterns);
        if (syntax == MemberSyntax.Pnpm)
            Exclude(WorkspacePath.Root, "**/bower_components/**");
    }

    public void Add(WorkspacePath folder, IEnumerable<string> patterns)
    {
        foreach (var pattern in patterns.Select(pattern => pattern.TrimEnd('/', '\\')))
        {
            if (pattern is ['!', not '(', ..])
                Exclude(folder, pattern[1..]);
            else
                Include(folder, pattern);
        }
    }

    public bool Contains(WorkspacePath manifest)
    {
        var path = AsJson(manifest);
        return _listed.Exists(set => set.Matches(path) && !MatchesOnlyByHiddenFolder(set, path))
            && !_leftOut.Exists(set => set.Matches(path));
    }

    public bool NamesOutright(WorkspacePath manifest)
    {
        var path = AsJson(manifest);
        return _listed.Exists(set => set.Includes.Any(glob => glob.IsLiteral && glob.Start == path));
    }

    /// <summary>The patterns end in this name, whichever format the manifest has.</summary>
    private static WorkspacePath AsJson(WorkspacePath manifest) =>
        manifest.Name is PackageJson.FileName ? manifest : manifest.Parent.Child(PackageJson.FileName);

    /// <summary>To every package manager, a wildcard does not match a name that starts with a dot.</summary>
    private static bool MatchesOnlyByHiddenFolder(GlobSet set, WorkspacePath path)
    {
        if (!HasHiddenPart(path.Value))
            return false;

        static bool IsWrittenOut(Glob glob) => HasHiddenPart(new WorkspacePath(glob.ToString()).Below(glob.Start));
        return set
            .Includes.Where(glob => glob.Matches(path))
            .All(glob => HasHiddenPart(path.Below(glob.Start)) && !IsWrittenOut(glob));
    }

    private static bool HasHiddenPart(ReadOnlySpan<char> path) =>
        path.StartsWith('.') || path.Contains("/.", StringComparison.Ordinal);

    private static GlobSet Parse(WorkspacePath folder, string pattern)
    {
        var manifests = Choice().Replace($"{pattern}/{PackageJson.FileName}", ToBraces);
        var negation = Negation().Match(manifests);
        if (!negation.Success)
            return GlobSet.Parse(folder, [manifests]);

        var any = manifests.Replace(negation.Value, "*");
        var except = manifests.Replace(negation.Value, ToBraces(negation));
        return GlobSet.Parse(folder, [Negation().Replace(any, "*"), "!" + except]);
    }

    /// <summary>Writes <c>@(a|b)</c> as <c>{a,b}</c>. A repetition counts as one choice, or as none.</summary>
    private static string ToBraces(Match group)
    {
        var mayBeEmpty = group.Value[0] is '?' or '*';
        var choices = group.Groups["choices"].Value.Replace('|', ',') + (mayBeEmpty ? "," : "");
        return choices.Contains(',') ? $"{{{choices}}}" : choices;
    }

    [GeneratedRegex(@"[@+?*]\((?<choices>[^()]*)\)")]
    private static partial Regex Choice();

    [GeneratedRegex(@"!\((?<choices>[^()]*)\)")]
    private static partial Regex Negation();

    private void Include(WorkspacePath folder, string pattern)
    {
        if (_syntax == MemberSyntax.Npm)
            _leftOut.RemoveAll(set => set.Matches(folder.Join(pattern).Child(PackageJson.FileName)));
        _listed.Add(Parse(folder, pattern));
    }

    private void Exclude(WorkspacePath folder, string pattern)
    {
        if (_syntax != MemberSyntax.YarnClassic)
            _leftOut.Add(Parse(folder, _syntax == MemberSyntax.YarnBerry ? $"{pattern}/**" : pattern));
    }
}

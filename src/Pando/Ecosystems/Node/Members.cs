using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>The manifests that a workspace's list of folders takes in. Of the extended patterns, <c>!(a|b)</c> and <c>@(a|b)</c> are known.</summary>
internal sealed partial class Members
{
    private readonly List<GlobSet> _listed = [];
    private readonly List<GlobSet> _leftOut = [];

    public Members(IEnumerable<string> patterns) => Add(WorkspacePath.Root, patterns);

    public void Add(WorkspacePath folder, IEnumerable<string> patterns)
    {
        foreach (var pattern in patterns.Select(pattern => $"{pattern.TrimEnd('/', '\\')}/{PackageJson.FileName}"))
        {
            var isNegated = pattern is ['!', not '(', ..];
            (isNegated ? _leftOut : _listed).Add(GlobSet.Parse(folder, Plain(isNegated ? pattern[1..] : pattern)));
        }
    }

    public bool Contains(WorkspacePath manifest) => _listed.Exists(set => set.Matches(manifest)) && !_leftOut.Exists(set => set.Matches(manifest));

    public bool NamesOutright(WorkspacePath manifest) => _listed.Exists(set => set.Includes.Any(glob => glob.IsLiteral && glob.Start == manifest));

    private static string[] Plain(string pattern)
    {
        if (Choices().Match(pattern) is not { Success: true } choices)
            return [pattern];
        var any = pattern.Replace(choices.Value, choices.Value.Contains('|') ? $"{{{choices.Groups[1].Value.Replace('|', ',')}}}" : choices.Groups[1].Value);
        return choices.Value[0] == '!' ? [pattern.Replace(choices.Value, "*"), "!" + any] : [any];
    }

    [GeneratedRegex(@"[!@+]\(([^()]*)\)")]
    private static partial Regex Choices();
}

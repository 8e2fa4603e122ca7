using Pando.Model.Configuration;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// The <c>overrides</c> and <c>resolutions</c> of a workspace's root, which replace the version ranges that packages
/// ask for. Each package manager has its own syntax for them, and so its own <c>Add</c> method. A rule may be limited
/// to a parent, which is the package that has the dependency. Rules with a longer chain of parents are ignored.
/// </summary>
internal sealed class Overrides
{
    /// <summary>pnpm's value for a dependency that is not installed at all.</summary>
    public const string Removed = "-";

    /// <summary>In npm's nested form, this key holds the override of the enclosing package itself.</summary>
    private const string SelfKey = ".";

    /// <summary>In one of Yarn's keys, this stands for any chain of packages.</summary>
    private const string AnyParents = "**";

    private readonly Dictionary<string, List<Rule>> _rulesByName = [];

    /// <summary>Every override, without the version ranges that narrow it.</summary>
    public IEnumerable<OverrideEntry> Entries =>
        _rulesByName
            .Values.SelectMany(rules => rules)
            .Select(rule => new OverrideEntry(rule.Package.Name, rule.Parent?.Name, rule.Value));

    /// <summary>
    /// Adds npm's overrides. A key is a package. Its value is a range, or a map of overrides for its own dependencies.
    /// </summary>
    public void AddNpm(ConfigNode? overrides)
    {
        foreach (var entry in overrides?.Entries ?? [])
        {
            var package = OverrideSelector.Parse(entry.Key);
            AddRule(package, parent: null, GetNpmValue(entry.Value));

            foreach (var nested in entry.Value.Entries.Where(nested => nested.Key != SelfKey))
                AddRule(OverrideSelector.Parse(nested.Key), parent: package, GetNpmValue(nested.Value));
        }
    }

    /// <summary>
    /// Adds pnpm's overrides. A key is <c>name@range</c> or <c>parent@range>name@range</c>, where a range may be left
    /// out.
    /// </summary>
    public void AddPnpm(ConfigNode? overrides)
    {
        foreach (var (key, _, value) in overrides?.Entries ?? [])
        {
            var separator = FindParentSeparator(key);
            var hasParent = separator >= 0;
            var parent = hasParent ? OverrideSelector.Parse(key[..separator]) : null;
            var package = OverrideSelector.Parse(hasParent ? key[(separator + 1)..] : key);
            AddRule(package, parent, value.Text);
        }
    }

    /// <summary>
    /// Adds the resolutions of Yarn 1. A key is a path of package names. Yarn 1 puts a package of its own above all the
    /// members, so a path that starts with a member matches nothing: it must be <c>**/member/name</c>.
    /// </summary>
    public void AddYarnClassic(ConfigNode? resolutions)
    {
        foreach (var (key, _, value) in resolutions?.Entries ?? [])
        {
            var path = SplitYarnPath(key);
            var selectors = ParseSelectors(path);
            if (selectors is [var only])
                AddRule(only, parent: null, value.Text);
            else if (selectors is [var parent, var package] && path[0] == AnyParents)
                AddRule(package, parent, value.Text);
        }
    }

    /// <summary>
    /// Adds the resolutions of Yarn 2 and later. A key is <c>name@range</c> or <c>parent/name@range</c>, where the
    /// range is compared as text.
    /// </summary>
    public void AddYarnBerry(ConfigNode? resolutions)
    {
        foreach (var (key, _, value) in resolutions?.Entries ?? [])
        {
            var selectors = ParseSelectors(SplitYarnPath(key));
            if (selectors is [var only])
                AddRule(only with { IsExact = true }, parent: null, value.Text);
            else if (selectors is [{ Range: null } parent, var package])
                AddRule(package with { IsExact = true }, parent, value.Text);
        }
    }

    /// <summary>Returns what a package gets in place of the range it asks for, or null if no rule applies.</summary>
    public string? Find(PackageJson dependent, string name, string range)
    {
        if (!_rulesByName.TryGetValue(name, out var rules))
            return null;

        // The most specific rule wins: one with a parent, then one with a range. Among equals, the first wins.
        var bestRule = rules
            .Where(rule => rule.AppliesTo(dependent, range))
            .OrderByDescending(rule => rule.Parent is not null)
            .ThenByDescending(rule => rule.Package.Range is not null)
            .FirstOrDefault();
        return bestRule?.Value;
    }

    private static string? GetNpmValue(ConfigNode value) => value.Text ?? value[SelfKey]?.Text;

    /// <summary>
    /// Returns the index of the <c>></c> after the parent, or -1. A <c>></c> that follows an <c>@</c>, a space or a
    /// bar is part of a range.
    /// </summary>
    private static int FindParentSeparator(string key)
    {
        for (var i = 1; i < key.Length; i++)
        {
            if (key[i] == '>' && key[i - 1] is not ('@' or ' ' or '|'))
                return i;
        }

        return -1;
    }

    /// <summary>Splits at each slash, except the one inside <c>@scope/name</c>.</summary>
    private static List<string> SplitYarnPath(string path)
    {
        var names = new List<string>();
        foreach (var part in path.Split('/'))
        {
            var previous = names.LastOrDefault("");
            var followsScope = previous.StartsWith('@') && !previous.Contains('/');
            if (followsScope)
                names[^1] = $"{previous}/{part}";
            else
                names.Add(part);
        }

        return names;
    }

    private static List<OverrideSelector> ParseSelectors(List<string> yarnPath) =>
        yarnPath.FindAll(name => name != AnyParents).ConvertAll(OverrideSelector.Parse);

    private void AddRule(OverrideSelector package, OverrideSelector? parent, string? value)
    {
        if (value is null)
            return;

        _rulesByName.TryAdd(package.Name, []);
        _rulesByName[package.Name].Add(new Rule(package, parent, value));
    }

    private sealed record Rule(OverrideSelector Package, OverrideSelector? Parent, string Value)
    {
        public bool AppliesTo(PackageJson dependent, string range) =>
            Package.MatchesRange(range) && (Parent is null || Parent.MatchesPackage(dependent));
    }
}

/// <summary>One override.</summary>
/// <param name="Name">The dependency that it replaces.</param>
/// <param name="Parent">The package whose dependency it replaces, or null if it applies to every package.</param>
/// <param name="Value">The range or address that is installed instead.</param>
internal readonly record struct OverrideEntry(string Name, string? Parent, string Value);

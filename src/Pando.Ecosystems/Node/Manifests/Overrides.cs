using Pando.Model.Configuration;
using Semver;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// The <c>overrides</c> and <c>resolutions</c> of an installation, as they apply to a package's own dependencies.
/// </summary>
internal sealed class Overrides
{
    /// <summary>pnpm's value for a dependency that is not installed at all.</summary>
    public const string Removed = "-";

    private readonly Dictionary<string, List<Rule>> _byName = [];

    /// <summary>Each of them, without the ranges that narrow it.</summary>
    public IEnumerable<(string Name, string? Parent, string Value)> All =>
        _byName.Values.SelectMany(rules => rules).Select(rule => (rule.Package.Name, rule.Parent?.Name, rule.Value));

    /// <summary>A key is a package, and its value a range, or a map of that package's own dependencies.</summary>
    public void AddNpm(ConfigNode? overrides)
    {
        foreach (var outer in overrides?.Entries ?? [])
        {
            var package = Selector.Parse(outer.Key);
            Add(package, null, outer.Value.Text ?? outer.Value["."]?.Text);
            foreach (var inner in outer.Value.Entries.Where(inner => inner.Key != "."))
                Add(Selector.Parse(inner.Key), package, inner.Value.Text ?? inner.Value["."]?.Text);
        }
    }

    /// <summary>A key is <c>name@range</c> or <c>parent@range>name@range</c>, where a range may be left out.</summary>
    public void AddPnpm(ConfigNode? overrides)
    {
        foreach (var (key, _, value) in overrides?.Entries ?? [])
        {
            var arrow = FindArrow(key);
            Add(Selector.Parse(key[(arrow + 1)..]), arrow < 0 ? null : Selector.Parse(key[..arrow]), value.Text);
        }
    }

    /// <summary>
    /// A key is a path of names. A member is not at its start, since Yarn 1 puts a package above them all.
    /// </summary>
    public void AddYarnClassic(ConfigNode? resolutions)
    {
        foreach (var (key, _, value) in resolutions?.Entries ?? [])
        {
            var path = SplitNames(key);
            var names = path.FindAll(name => name != "**").ConvertAll(Selector.Parse);
            if (names.Count == 1)
                Add(names[0], null, value.Text);
            else if (names.Count == 2 && path[0] == "**")
                Add(names[1], names[0], value.Text);
        }
    }

    /// <summary>A key is <c>name@range</c> or <c>parent/name@range</c>, where the range is compared as text.</summary>
    public void AddYarnBerry(ConfigNode? resolutions)
    {
        foreach (var (key, _, value) in resolutions?.Entries ?? [])
        {
            var names = SplitNames(key).FindAll(name => name != "**").ConvertAll(Selector.Parse);
            if (names.Count == 1)
                Add(names[0] with { IsExact = true }, null, value.Text);
            else if (names is [{ Range: null } parent, var package])
                Add(package with { IsExact = true }, parent, value.Text);
        }
    }

    /// <summary>What a package gets in place of the range that it asks for. Null if it gets that.</summary>
    public string? Find(PackageJson dependent, string name, string range)
    {
        if (!_byName.TryGetValue(name, out var rules))
            return null;

        // The narrowest rule has the say, and among equals the first.
        return rules
            .Where(rule => rule.Package.Allows(range) && (rule.Parent is null || rule.Parent.Names(dependent)))
            .OrderBy(rule => rule.Parent is null)
            .ThenBy(rule => rule.Package.Range is null)
            .FirstOrDefault()
            ?.Value;
    }

    /// <summary>A <c>></c> that is part of a range follows an <c>@</c>, a space or a bar.</summary>
    private static int FindArrow(string key)
    {
        for (var i = 1; i < key.Length; i++)
        {
            if (key[i] == '>' && key[i - 1] is not ('@' or ' ' or '|'))
                return i;
        }

        return -1;
    }

    /// <summary>Splits at each slash that is not the one after a scope.</summary>
    private static List<string> SplitNames(string path)
    {
        var names = new List<string>();
        foreach (var part in path.Split('/'))
        {
            if (names is [.., ['@', ..] scope] && !scope.Contains('/'))
                names[^1] = $"{scope}/{part}";
            else
                names.Add(part);
        }

        return names;
    }

    private void Add(Selector package, Selector? parent, string? value)
    {
        if (value is null)
            return;
        _byName.TryAdd(package.Name, []);
        _byName[package.Name].Add(new(package, parent, value));
    }

    private sealed record Rule(Selector Package, Selector? Parent, string Value);

    private sealed record Selector(string Name, string? Range)
    {
        /// <summary>Whether a dependency must ask for this very range, and not only for one that overlaps it.</summary>
        public bool IsExact { get; init; }

        public static Selector Parse(string text)
        {
            var at = text.IndexOf('@', Math.Min(1, text.Length));
            return at < 0 ? new(text, null) : new(text[..at], text[(at + 1)..]);
        }

        public bool Names(PackageJson package) => Name == package.Name && Allows(package.Version ?? "");

        public bool Allows(string asked)
        {
            if (Range is null || Range.Replace("npm:", "") == asked.Replace("npm:", ""))
                return true;
            return !IsExact
                && SemVersionRange.TryParseNpm(Range, out var own)
                && SemVersionRange.TryParseNpm(asked, out var other)
                && own.Any(a => other.Any(b => StartsBeforeEnd(a, b) && StartsBeforeEnd(b, a)));
        }

        private static bool StartsBeforeEnd(UnbrokenSemVersionRange starting, UnbrokenSemVersionRange ending)
        {
            if (starting.Start is null || ending.End is null)
                return true;
            var order = SemVersion.ComparePrecedence(starting.Start, ending.End);
            return order < 0 || (order == 0 && starting.StartInclusive && ending.EndInclusive);
        }
    }
}

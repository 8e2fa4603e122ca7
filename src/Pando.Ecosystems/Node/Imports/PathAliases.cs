using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>The <c>paths</c> and <c>baseUrl</c> of one TypeScript config, which map imports to files.</summary>
/// <param name="ConfigFiles">The configs that were read to find them.</param>
/// <param name="Rules">
/// The rules, the most specific first. Each entry of <c>paths</c> is one. So is <c>baseUrl</c>: a value of <c>src</c>
/// becomes the rule <c>"*": ["src/*"]</c>, which matches any import.
/// </param>
internal sealed record PathAliases(IReadOnlyList<WorkspacePath> ConfigFiles, IReadOnlyList<PathAliasRule> Rules)
{
    /// <summary>Lists the paths that an import may stand for, in the order in which they are tried.</summary>
    public IEnumerable<WorkspacePath> Expand(string specifier) => Rules.SelectMany(rule => rule.Expand(specifier));
}

/// <summary>
/// One entry of <c>paths</c>, such as <c>"@ui/*": ["libs/ui/*"]</c>. The pattern and the targets may each have one
/// <c>*</c>. The targets are already resolved, against <c>baseUrl</c> or else the config's folder.
/// </summary>
internal sealed record PathAliasRule(string Pattern, WorkspacePath[] Targets)
{
    /// <summary>The length of the text before the <c>*</c>. A pattern without one beats all the others.</summary>
    public int Specificity => Pattern.Contains('*') ? Pattern.IndexOf('*') : int.MaxValue;

    /// <summary>Returns the targets for an import, or nothing if it does not match the pattern.</summary>
    public IEnumerable<WorkspacePath> Expand(string specifier)
    {
        var parts = Pattern.Split('*');
        if (parts is [var exactName])
            return exactName == specifier ? Targets : [];
        if (parts is not [var prefix, var suffix])
            return [];

        var isMatch =
            specifier.Length >= prefix.Length + suffix.Length
            && specifier.StartsWith(prefix, StringComparison.Ordinal)
            && specifier.EndsWith(suffix, StringComparison.Ordinal);
        if (!isMatch)
            return [];

        var wildcardText = specifier[prefix.Length..^suffix.Length];
        return Targets.Select(target => WorkspacePath.Root.Join(target.Value.Replace("*", wildcardText)));
    }
}

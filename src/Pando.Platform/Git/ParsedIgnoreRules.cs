using System.Collections.Concurrent;
using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>
/// Applies the <c>.gitignore</c> files without running git, for a workspace that git cannot be asked about, such as one
/// outside any repository.
/// </summary>
internal sealed class ParsedIgnoreRules(WorkspaceRoot root) : IIgnoreRules
{
    private readonly ConcurrentDictionary<WorkspacePath, List<Rule>> _rulesByFolder = new();

    /// <summary>The nearest file with a matching rule decides, and within that file the last such rule.</summary>
    public bool Ignores(WorkspacePath path, bool isFolder)
    {
        foreach (var folder in path.Parent.SelfAndAncestors())
        {
            foreach (var rule in _rulesByFolder.GetOrAdd(folder, ReadRulesLastFirst))
            {
                if (rule.Matches(path, isFolder))
                    return !rule.IsNegated;
            }
        }

        return false;
    }

    public void Dispose() { }

    private static Rule ParseRule(WorkspacePath folder, string line)
    {
        var pattern = line.TrimStart('!').TrimEnd('/');

        // A pattern with no slash before its end matches at any depth.
        if (!pattern.Contains('/'))
            pattern = "**/" + pattern;

        // For git, a/** matches what is inside a, but not a itself.
        if (pattern.EndsWith("/**", StringComparison.Ordinal))
            pattern += "/*";

        var glob = Glob.ParseExact(folder, pattern, WildcardSyntax.Git);
        return new Rule(glob, IsNegated: line.StartsWith('!'), IsForFoldersOnly: line.EndsWith('/'));
    }

    private List<Rule> ReadRulesLastFirst(WorkspacePath folder)
    {
        var text = TextFile.Decode(root.TryRead(folder.Child(".gitignore")) ?? []);
        var rules = text.Split('\n')
            .Select(line => line.TrimEnd('\r', ' '))
            .Where(line => line != "" && !line.StartsWith('#'))
            .Select(line => ParseRule(folder, line))
            .ToList();
        rules.Reverse();
        return rules;
    }

    private sealed record Rule(Glob Glob, bool IsNegated, bool IsForFoldersOnly)
    {
        public bool Matches(WorkspacePath path, bool isFolder)
        {
            if (IsForFoldersOnly && !isFolder)
                return false;

            // A literal glob would also match everything under its path.
            return Glob.IsLiteral ? Glob.Start == path : Glob.Matches(path);
        }
    }
}

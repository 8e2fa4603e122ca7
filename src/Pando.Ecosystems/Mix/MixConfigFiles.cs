using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>Finds a project's <c>config/*.exs</c> files, and what they read, without evaluating them.</summary>
internal sealed partial class MixConfigFiles(WorkspaceRoot root, MixFile file)
{
    /// <summary>Matches the main config file, <c>runtime.exs</c>, and all that those import at any depth.</summary>
    public List<Glob> FindPatterns()
    {
        var patterns = new List<string>();
        foreach (var mainFile in file.GetPaths("config_path", "config/config.exs"))
        {
            patterns.Add(mainFile.Value);
            patterns.Add(mainFile.Parent.Child("runtime.exs").Value);
        }

        var withImports = Graphs.FindReachable(patterns, pattern =>
            FindFiles([ToGlob(pattern)]).SelectMany(FindImports)
        );
        return withImports.ConvertAll(ToGlob);
    }

    /// <summary>The environment variables that the manifest and the config files read.</summary>
    public List<string> FindVariables()
    {
        // PANDO_WORKSPACE_ROOT is left out, since its value would tie a cache key to one checkout.
        var manifestVariables = file.VariablesRead.Where(name => name != TaskCall.RootVariable);
        var configVariables = FindFiles(FindPatterns())
            .SelectMany(config => VariableRead().Matches(root.ReadTextOrEmpty(config)))
            .Select(match => match.Groups[1].Value);
        return [.. manifestVariables.Union(configVariables)];
    }

    private static Glob ToGlob(string pattern) => Glob.ParseExact(WorkspacePath.Root, pattern, WildcardSyntax.Shell);

    /// <summary>
    /// Matches any string that ends in <c>.exs</c>, and not only one after <c>import_config</c>. An import may get its
    /// path through a variable, a join or a glob.
    /// </summary>
    [GeneratedRegex("""["](?:#\{__DIR__\}/)?([^"\n]+\.exs)["]""")]
    private static partial Regex ScriptName();

    [GeneratedRegex("""#\{[^}]*\}""")]
    private static partial Regex Interpolation();

    [GeneratedRegex("""\bSystem\.(?:get_env|fetch_env!?)[\s(]+"(\w+)["]""")]
    private static partial Regex VariableRead();

    private List<WorkspacePath> FindFiles(List<Glob> globs) => GlobSet.Find(root, [new GlobSet([.. globs], [])]);

    /// <summary>Returns patterns for the scripts that a config file may import.</summary>
    private IEnumerable<string> FindImports(WorkspacePath config)
    {
        foreach (Match match in ScriptName().Matches(root.ReadTextOrEmpty(config)))
        {
            // An interpolated part, such as #{config_env()}, may be anything.
            var pattern = Interpolation().Replace(match.Groups[1].Value, "*");
            yield return root.Resolve(config.Parent, pattern).Value;

            // A path may also be expanded against the file's own path, or against the project's folder.
            if (pattern.Contains('/'))
            {
                yield return root.Resolve(config, pattern).Value;
                yield return root.Resolve(config.Parent.Parent, pattern).Value;
            }
        }
    }
}

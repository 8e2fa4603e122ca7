using System.Text.RegularExpressions;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node;

/// <summary>Guesses the outputs of a build script, for someone to check.</summary>
internal static class OutputGuess
{
    /// <summary>What the tools that the scripts name usually write. Empty if they name none that pando knows.</summary>
    public static string[] For(IEnumerable<string> scripts, string package)
    {
        var words = scripts.SelectMany(Shell.Commands).SelectMany(command => command).SelectMany(word => word.Split('=', 2)).ToList();
        var named = words.Zip(words.Skip(1)).Where(pair => pair.First.ToLowerInvariant() is "--outdir" or "--out-dir" or "-d").Select(pair => pair.Second)
            .Concat(words.Select(word => word.Replace("./", "").Split('/')).Where(parts => parts[0] == "dist" || parts is ["build" or "out", _, ..]).Select(parts => parts[0]))
            .Concat(words.Contains("tsc") && OutDir(package) is { } folder ? [folder] : []).Select(folder => $"{folder.Replace("./", "").TrimEnd('/')}/**").Distinct().ToArray();
        return named.Length > 0 ? named : [.. words.SelectMany(word => word switch
        {
            "next" => [".next/**", "!.next/cache/**", "next-env.d.ts"],
            "nuxt" or "nuxi" => [".output/**"],
            "react-scripts" or "docusaurus" or "remix" or "react-router" => ["build/**"],
            "gatsby" => ["public/**"],
            "vite" or "tsup" or "tsdown" or "rollup" or "webpack" or "unbuild" or "astro" or "parcel" or "nest" or "ng" or "rspack" => ["dist/**"],
            _ => Array.Empty<string>(),
        }).Distinct()];
    }

    /// <summary>Where its <c>tsconfig.json</c> sends the output. One that only extends another usually sends it to <c>dist</c>.</summary>
    private static string? OutDir(string package) => TextFile.TryRead(Path.Join(package, "tsconfig.json")) is not { } text ? "dist"
        : Regex.Match(text, """^(?:(?!//).)*"outDir"\s*:\s*"([^"$]+)""", RegexOptions.Multiline) is { Success: true } match ? match.Groups[1].Value
        : text.Contains("\"extends\"", StringComparison.Ordinal) ? "dist"
        : null;
}

using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>A lockfile of any format, as a graph of packages.</summary>
internal abstract class Lockfile
{
    /// <summary>Parses a lockfile in the format that its name implies.</summary>
    /// <exception cref="FormatException">pando cannot understand the file. The message says why.</exception>
    public static Lockfile Parse(ReadOnlySpan<char> fileName, byte[] content) =>
        fileName switch
        {
            "package-lock.json" or "npm-shrinkwrap.json" => new NpmLockfile(content),
            "pnpm-lock.yaml" => new PnpmLockfile(content),
            "yarn.lock" when IsYarnBerryFormat(content) => new YarnBerryLockfile(content),
            "yarn.lock" => new YarnClassicLockfile(content),
            _ => throw new FormatException("pando does not read this format"),
        };

    /// <summary>Parses each document of a YAML file.</summary>
    /// <exception cref="FormatException">It is not valid YAML.</exception>
    public static List<ConfigNode> ParseYaml(byte[] content)
    {
        try
        {
            return YamlParser.ParseAll(new SourceFile("line", TextFile.Decode(content)));
        }
        catch (UsageException error)
        {
            // The parser's message starts with "name:number:", where the name is that of the SourceFile above.
            var lineNumber = error.Message.Split(':')[1];
            throw new FormatException($"line {lineNumber} is not valid YAML");
        }
    }

    /// <summary>Returns the packages that a manifest's own dependencies resolve to.</summary>
    /// <param name="folder">The manifest's folder, relative to the lockfile's.</param>
    /// <param name="manifest">The manifest.</param>
    /// <exception cref="FormatException">The lockfile refers to an entry that it lacks.</exception>
    public abstract IEnumerable<LockedPackage> GetDirectDependencies(WorkspacePath folder, PackageJson manifest);

    private static bool IsYarnBerryFormat(byte[] content) =>
        TextFile.Decode(content).Contains("\n__metadata:", StringComparison.Ordinal)
        || content.AsSpan().StartsWith("__metadata:"u8);
}

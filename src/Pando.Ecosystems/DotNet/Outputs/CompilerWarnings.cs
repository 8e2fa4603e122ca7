using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>
/// MSBuild skips the compiler when only a reference's code has changed, and its warnings would then be missing from the log.
/// They are kept in a file beside the assembly, which is stored and restored with it, and are repeated from there.
/// </summary>
internal sealed partial class CompilerWarnings(WorkspaceRoot root, Evaluation evaluation)
{
    /// <summary>Its lines have no room for a version, so its name has one.</summary>
    private const string FileName = "pando-v1.warnings";

    private const string RootMark = "\0";

    private readonly BuildOutputs _outputs = new(root, evaluation, portable: false);

    /// <summary>Not being able to reach the audit service says nothing of the code.</summary>
    public static bool IsWarning(string line) => CodeOf(line) is not (null or "NU1900" or "NU1905");

    public int Around(ActionContext output, Func<ActionContext, int> build)
    {
        string[] assemblies = [.. _outputs.Essential().Select(root.Absolute)];
        if (assemblies.Length == 0)
            return build(output);
        var file = Path.Join(Path.GetDirectoryName(assemblies[0]), FileName);
        var kept = TextFile.TryRead(file)?.Replace(RootMark, root.Folder).Split('\n') ?? [];

        // There is no telling whether another step that warned was skipped, or under which framework the compiler was. Those builds start afresh.
        if (kept.Length > 0 && (assemblies.Length > 1 || !kept.All(IsCompilers)))
        {
            foreach (
                var stale in (_outputs.Reported() ?? [])
                    .Where(_outputs.IsIntermediate)
                    .Select(root.Absolute)
                    .Concat(assemblies)
            )
            {
                Disk.Delete(stale);
            }
        }

        var before = Array.ConvertAll(assemblies, FileStamp.Of);
        using var log = new Spool();
        var exitCode = build(
            output with
            {
                Write = bytes =>
                {
                    log.Append(bytes);
                    output.Write(bytes);
                },
            }
        );

        var warnings = new SortedSet<string>(StringComparer.Ordinal);
        log.ReadLines(line =>
            warnings.UnionWith(CodeOf(line) is { } code && !AlwaysRepeated().IsMatch(code) ? [line.Trim()] : [])
        );
        if (before.SequenceEqual(assemblies.Select(FileStamp.Of)))
        {
            foreach (var line in kept.Where(warnings.Add).ToList().Where(_ => exitCode == 0))
                output.WriteLine(line);
        }

        if (warnings.Count == 0)
        {
            Disk.Delete(file);
        }
        else if (!warnings.SequenceEqual(kept) && Directory.Exists(Path.GetDirectoryName(file)))
        {
            File.WriteAllText(
                file,
                string.Join('\n', warnings.Select(line => line.Replace(root.Folder, RootMark))),
                System.Text.Encoding.UTF8
            );
        }
        return exitCode;
    }

    private static string? CodeOf(string line) =>
        Warning().Match(line) is { Success: true } match ? match.Groups["code"].Value : null;

    /// <summary>An analyzer's code may be anything, but its place is a source file or the compiler itself.</summary>
    private static bool IsCompilers(string line) =>
        CodeOf(line) is not (null or "" or ['M', 'S', 'B', ..]) && CompilerPlace().IsMatch(line);

    [GeneratedRegex(@"(?:\A|: )warning (?<code>[\w-]*) ?: ")]
    private static partial Regex Warning();

    [GeneratedRegex(
        @"\.(?:cs|vb|fsi?|razor|cshtml)\([\d,]+\): warning |\A(?:CSC|VBC|FSC) ?: ",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CompilerPlace();

    /// <summary>NuGet, the SDK and the resolving of references warn in every build.</summary>
    [GeneratedRegex(@"\A(?:NU|NETSDK|MSB32)\d+\z")]
    private static partial Regex AlwaysRepeated();
}

using System.Text.RegularExpressions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;
using Pando.Tasks;

namespace Pando.Ecosystems.DotNet;

/// <summary>
/// MSBuild skips the compiler when only a reference's code has changed, and its warnings would then be missing from the log.
/// They are kept in a file beside the assembly, which is stored and restored with it, and are repeated from there.
/// </summary>
internal sealed partial class CompilerWarnings(WorkspaceRoot root, Evaluation evaluation)
{
    /// <summary>Its lines have no room for a version, so its name has one.</summary>
    private const string FileName = "pando-v1.warnings";

    private const string RootMark = "\0";

    private readonly string[] _assemblies = [.. new BuildOutputs(root, evaluation, portable: false).Essential().Select(root.Absolute)];

    /// <summary>Not being able to reach the audit service says nothing of the code.</summary>
    public static bool IsWarning(string line) => Warning().Match(line) is { Success: true } match && match.Groups["code"].Value is not ("NU1900" or "NU1905");

    public int Around(TaskOutput output, Func<TaskOutput, int> build)
    {
        if (_assemblies.Length == 0)
            return build(output);
        var file = Path.Join(Path.GetDirectoryName(_assemblies[0]), FileName);
        var kept = TextFile.TryRead(file)?.Replace(RootMark, root.Folder);

        // The log does not tell which framework a warning is for, so none may be skipped while another is compiled.
        if (kept is not null && _assemblies.Length > 1)
            Array.ForEach(_assemblies, Disk.Delete);

        var before = Array.ConvertAll(_assemblies, FileStamp.Of);
        using var log = new Spool();
        var exitCode = build(output with
        {
            Write = bytes =>
            {
                log.Append(bytes);
                output.Write(bytes);
            },
        });
        if (!before.SequenceEqual(_assemblies.Select(FileStamp.Of)))
            Keep(file, log);
        else if (exitCode == 0 && kept is not null)
            output.WriteLine(kept);
        return exitCode;
    }

    [GeneratedRegex(@"(?:\A|: )warning (?<code>[\w-]*) ?: ")]
    private static partial Regex Warning();

    /// <summary>MSBuild, NuGet and the SDK repeat their own warnings in every build.</summary>
    private void Keep(string file, Spool log)
    {
        var warnings = new SortedSet<string>(StringComparer.Ordinal);
        log.ReadLines(line =>
        {
            if (Warning().Match(line) is { Success: true } match && match.Groups["code"].Value.TrimEnd("0123456789".ToCharArray()) is not ("" or "MSB" or "NU" or "NETSDK"))
                warnings.Add(line.Trim().Replace(root.Folder, RootMark));
        });
        if (warnings.Count == 0)
            Disk.Delete(file);
        else
            File.WriteAllText(file, string.Join('\n', warnings), System.Text.Encoding.UTF8);
    }
}

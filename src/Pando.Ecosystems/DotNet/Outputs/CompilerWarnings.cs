using System.Text;
using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>
/// Repeats the compiler's warnings in a build that skips the compiler, as MSBuild does when only the code inside a
/// reference has changed. They are saved in a file beside the assembly in <c>obj</c>, and so are cached and restored
/// with it.
/// </summary>
internal sealed partial class CompilerWarnings(WorkspaceRoot root, Evaluation evaluation)
{
    /// <summary>The file has one warning a line and no header, so its name carries the format's version.</summary>
    private const string FileName = "pando-v1.warnings";

    /// <summary>Stands for the workspace's folder in the file, so that it fits a checkout at any path.</summary>
    private const string RootPlaceholder = "\0";

    private readonly BuildOutputs _outputs = new(root, evaluation, isPortable: false);

    /// <summary>
    /// Whether a log line is a warning. NU1900 and NU1905 do not count: they only say that the audit service could not
    /// be reached.
    /// </summary>
    public static bool IsWarning(string line) => GetWarningCode(line) is not (null or "NU1900" or "NU1905");

    /// <summary>
    /// Runs a build, and then saves its warnings, or repeats the saved ones if it did not compile. If the saved ones
    /// could not be repeated reliably, it first deletes the intermediate files to force a full build.
    /// </summary>
    /// <param name="context">Takes the log.</param>
    /// <param name="build">Builds with the context that it is given, and returns the exit code.</param>
    public int RunBuild(ActionContext context, Func<ActionContext, int> build)
    {
        string[] assemblies = [.. _outputs.GetAssemblies().Select(root.ToAbsolute)];
        if (assemblies.Length == 0)
            return build(context);

        var file = Path.Join(Path.GetDirectoryName(assemblies[0]), FileName);
        var savedWarnings = TextFile.TryRead(file)?.Replace(RootPlaceholder, root.Folder).Split('\n') ?? [];

        // An unchanged assembly shows that the compiler was skipped. It does not show whether another step that warned
        // was skipped, nor which target framework a warning belongs to. In those cases everything is built again.
        var canRepeatWarnings = assemblies.Length == 1 && savedWarnings.All(IsFromCompiler);
        if (savedWarnings.Length > 0 && !canRepeatWarnings)
            DeleteIntermediateFiles(assemblies);

        var stampsBefore = Array.ConvertAll(assemblies, FileStamp.Read);
        using var log = new Spool();
        var exitCode = build(CopyLogTo(log, context));

        var warnings = ReadWarnings(log);
        var wasCompilerSkipped = stampsBefore.SequenceEqual(assemblies.Select(FileStamp.Read));

        // The saved warnings then still hold, so all are saved again. Only a build that succeeded prints them.
        if (wasCompilerSkipped)
        {
            foreach (var warning in savedWarnings)
            {
                var isMissingFromLog = warnings.Add(warning);
                if (isMissingFromLog && exitCode == 0)
                    context.WriteLine(warning);
            }
        }

        Save(file, warnings, savedWarnings);
        return exitCode;
    }

    private static ActionContext CopyLogTo(Spool log, ActionContext context)
    {
        void WriteToBoth(ReadOnlySpan<byte> bytes)
        {
            log.Append(bytes);
            context.Write(bytes);
        }

        return context with
        {
            Write = WriteToBoth,
        };
    }

    /// <summary>The warnings in the log that a later build might not print again.</summary>
    private static SortedSet<string> ReadWarnings(Spool log)
    {
        var warnings = new SortedSet<string>(StringComparer.Ordinal);
        log.ReadLines(line =>
        {
            var code = GetWarningCode(line);
            if (code is not null && !AlwaysPrintedCode().IsMatch(code))
                warnings.Add(line.Trim());
        });
        return warnings;
    }

    /// <summary>Null if the line is not a warning, and empty for a warning without a code.</summary>
    private static string? GetWarningCode(string line)
    {
        var match = Warning().Match(line);
        return match.Success ? match.Groups["code"].Value : null;
    }

    /// <summary>
    /// Whether a warning comes from the compiler or one of its analyzers. An analyzer may use any code, so this goes by
    /// the location, once MSBuild's own warnings and those with no code are ruled out.
    /// </summary>
    private static bool IsFromCompiler(string line)
    {
        var code = GetWarningCode(line);
        if (string.IsNullOrEmpty(code) || code.StartsWith("MSB", StringComparison.Ordinal))
            return false;

        return CompilerLocation().IsMatch(line);
    }

    /// <summary>Matches a line such as <c>A.cs(1,2): warning CS0168: Text</c>. The code may be missing.</summary>
    [GeneratedRegex(@"(?:\A|: )warning (?<code>[\w-]*) ?: ")]
    private static partial Regex Warning();

    /// <summary>Matches a location such as <c>A.cs(1,2): warning</c>, or <c>CSC :</c> for the compiler.</summary>
    [GeneratedRegex(
        @"\.(?:cs|vb|fsi?|razor|cshtml)\([\d,]+\): warning |\A(?:CSC|VBC|FSC) ?: ",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CompilerLocation();

    /// <summary>NuGet, the SDK and the resolution of references print their warnings in every build.</summary>
    [GeneratedRegex(@"\A(?:NU|NETSDK|MSB32)\d+\z")]
    private static partial Regex AlwaysPrintedCode();

    private void DeleteIntermediateFiles(string[] assemblies)
    {
        var writtenFiles = _outputs.GetReportedFiles() ?? [];
        var intermediateFiles = writtenFiles.Where(_outputs.IsIntermediate).Select(root.ToAbsolute);
        foreach (var file in intermediateFiles.Concat(assemblies))
            FileChanges.Delete(file);
    }

    private void Save(string file, SortedSet<string> warnings, string[] savedWarnings)
    {
        if (warnings.Count == 0)
        {
            FileChanges.Delete(file);
            return;
        }

        if (warnings.SequenceEqual(savedWarnings) || !Directory.Exists(Path.GetDirectoryName(file)))
            return;

        var lines = warnings.Select(warning => warning.Replace(root.Folder, RootPlaceholder, PathCase.Comparison));
        File.WriteAllText(file, string.Join('\n', lines), Encoding.UTF8);
    }
}

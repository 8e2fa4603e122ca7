using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Platform.Windows;

/// <summary>
/// A <c>.cmd</c> file that only starts another program with its own arguments. npm, pnpm, Yarn and Corepack write one
/// for each program of a package, where on Unix they would make a link.
/// </summary>
/// <param name="Program">The name or the full path of what it starts, usually <c>node</c>.</param>
/// <param name="PreferredProgram">A full path that it starts instead, if that file exists.</param>
/// <param name="Arguments">The text that it puts before its own arguments, such as a script's quoted path.</param>
/// <param name="NodePath">What it puts at the front of <c>NODE_PATH</c>, as pnpm's shims do.</param>
internal sealed partial record BatchShim(string Program, string? PreferredProgram, string Arguments, string? NodePath)
{
    private const int MaxBytes = 16 * 1024;

    // The parts that the layouts below share. Each line has lost its indentation and its leading @.
    private const string Quoted = "\"[^\"\n]+\"";
    private const string Words = "(?: +(?:" + Quoted + @"|[\w./:=@+,\\-]+))*";
    private const string AndOwnArguments = "(?<arguments>" + Words + @") +%\*\n";
    private const string Start = "(?<program>" + Quoted + @"|[\w.-]+)" + AndOwnArguments;
    private const string IfPreferredExists = "IF EXIST (?<preferred>" + Quoted + @") \(\n";
    private const string HideScripts = @"(?:SETLOCAL\n)?(?:SET PATHEXT=%PATHEXT:;\.JS;=;%\n)?";

    private const string NpmLayout =
        @"ECHO off\nGOTO start\n:find_dp0\nSET dp0=%~dp0\nEXIT /b\n:start\nSETLOCAL\nCALL :find_dp0\n(?:"
        + Start
        + "|"
        + IfPreferredExists
        + @"SET ""_prog=[^\n]+\n\) ELSE \(\nSET ""_prog=(?<program>[\w.-]+)""\n"
        + HideScripts
        + @"\)\nendLocal & goto #_undefined_# 2>NUL \|\| title %COMSPEC% & (?:set PATHEXT=[^&\n]+& )?""%_prog%"""
        + AndOwnArguments
        + ")";

    /// <summary>pnpm, Yarn and Corepack. It also covers a shim of one line.</summary>
    private const string PnpmLayout =
        @"(?:ECHO off\n)?(?:SETLOCAL\n)?(?:goto #_undefined_# 2>NUL \|\| @title %COMSPEC% & @setlocal & @)?"
        + @"(?:IF NOT DEFINED NODE_PATH \(\nSET ""NODE_PATH=(?<nodePath>[^""\n]+)""\n\) ELSE \(\n"
        + @"SET ""NODE_PATH=\k<nodePath>;%NODE_PATH%""\n\)\n)?(?:"
        + Start
        + "|"
        + IfPreferredExists
        + @"\k<preferred>(?<same>"
        + Words
        + @") +%\*\n\) ELSE \(\n"
        + HideScripts
        + @"(?<program>[\w.-]+)(?<arguments>\k<same>) +%\*\n\)\n)";

    /// <summary>The full path of the script or the program that the shim stands for.</summary>
    public string Target => QuotedWord().Matches(Arguments).LastOrDefault()?.Value.Trim('"') ?? Program;

    public static bool IsBatchFile(string program) =>
        program.EndsWith(".cmd", StringComparison.OrdinalIgnoreCase)
        || program.EndsWith(".bat", StringComparison.OrdinalIgnoreCase);

    /// <summary>Returns null if the file is no batch file, cannot be read, or does anything more than a shim.</summary>
    public static BatchShim? Read(string program)
    {
        if (!IsBatchFile(program) || FileStamp.ReadTarget(program).Size > MaxBytes)
            return null;

        string? text = null;
        Disk.Try(() => text = TextFile.TryRead(program));
        return text is null ? null : Parse(text, Path.GetDirectoryName(program)!);
    }

    /// <summary>Returns null unless the whole text has one of the known layouts.</summary>
    /// <param name="text">The batch file.</param>
    /// <param name="folder">The folder that it is in, which it calls <c>%~dp0</c>.</param>
    public static BatchShim? Parse(string text, string folder)
    {
        var lines = text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var match = KnownLayouts().Match(string.Concat(lines.Select(line => line.TrimStart('@') + "\n")));
        if (!match.Success)
            return null;

        string[] names = ["program", "preferred", "arguments", "nodePath"];
        var usesOtherVariable = names.Any(name => OwnFolder().Replace(match.Groups[name].Value, "").Contains('%'));
        if (usesOtherVariable)
            return null;

        string? Expand(string name) =>
            match.Groups[name].Success ? OwnFolder().Replace(match.Groups[name].Value, _ => folder + '\\') : null;

        var program = Expand("program")!.Trim('"');
        if (CmdSyntax.IsBuiltIn(program))
            return null;
        return new BatchShim(program, Expand("preferred")?.Trim('"'), Expand("arguments")!.Trim(), Expand("nodePath"));
    }

    [GeneratedRegex($@"\A(?:{NpmLayout}|{PnpmLayout})\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex KnownLayouts();

    [GeneratedRegex(@"(?:%~dp0|%dp0%)\\?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OwnFolder();

    [GeneratedRegex(Quoted)]
    private static partial Regex QuotedWord();
}

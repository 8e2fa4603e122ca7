using System.Collections.Concurrent;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.Windows;

/// <summary>What Windows must start for a command.</summary>
/// <param name="Program">The full path of an executable, and never of a batch file.</param>
/// <param name="Arguments">Its arguments, as one line of text.</param>
/// <param name="Folder">The working directory.</param>
/// <param name="Environment">All its environment variables.</param>
internal sealed record WindowsLaunch(
    string Program,
    string Arguments,
    string Folder,
    Dictionary<string, string> Environment
)
{
    private const int MaxLineLength = 32_766;
    private const int MaxCmdLineLength = 8_191;

    /// <summary>Yarn's shims start other shims. The limit ends a cycle of them.</summary>
    private const int MaxShimDepth = 4;

    private static readonly ConcurrentDictionary<string, bool> ShellAcceptsUnc = new();

    public string CommandLine => $"{CmdSyntax.QuoteForProgram(Program)} {Arguments}".TrimEnd(' ');

    /// <summary>
    /// Plans a command. Where <c>cmd.exe</c> would only run a <see cref="BatchShim"/>, the shim's program starts
    /// directly. That is quicker, and no argument can be changed or cut short on the way.
    /// </summary>
    /// <exception cref="IOException">The command cannot run as it was given.</exception>
    public static WindowsLaunch Plan(string program, Command command, Dictionary<string, string> environment)
    {
        var arguments = command.Argv.Skip(1);
        var launch = new WindowsLaunch(program, CmdSyntax.JoinForProgram(arguments), command.Folder, environment);
        if (command.Argv is [_, "/d", "/s", "/c", var script])
        {
            launch = launch.SkipShell(script.TrimEnd()) ?? launch.ThroughShell(script.TrimEnd());
        }
        else if (BatchShim.IsBatchFile(program))
        {
            var shell = launch.FindProgram(Shell.WindowsShell) ?? throw new IOException("cmd.exe was not found");
            var line = $"{CmdSyntax.QuotePathForCmd(program)} {CmdSyntax.JoinForCmd(arguments)}";
            launch = launch.SkipShims() ?? (launch with { Program = shell }).ThroughShell(line);
        }

        if (launch.CommandLine.Length > MaxLineLength)
        {
            throw new IOException(
                $"its command line is longer than the {MaxLineLength} characters that Windows allows"
            );
        }
        return launch;
    }

    private WindowsLaunch? SkipShell(string script)
    {
        if (CmdSyntax.ReadSimpleCommand(script) is not { } command)
            return null;
        if (FindProgram(command.Program) is not { } program || !BatchShim.IsBatchFile(program))
            return null;
        return (this with { Program = program, Arguments = command.Arguments }).SkipShims();
    }

    /// <summary>Follows shims to an executable. Returns null if a batch file on the way is no shim.</summary>
    private WindowsLaunch? SkipShims()
    {
        var launch = this;
        for (var depth = 0; launch is not null && depth < MaxShimDepth; depth++)
        {
            if (!BatchShim.IsBatchFile(launch.Program))
                return ProgramPath.IsWindowsExecutable(launch.Program) ? launch : null;
            launch = BatchShim.Read(launch.Program) is { } shim ? launch.Follow(shim) : null;
        }

        return null;
    }

    private WindowsLaunch? Follow(BatchShim shim)
    {
        var hasPreferred = shim.PreferredProgram is not null && FileStamp.ReadTarget(shim.PreferredProgram).IsFile;
        if (FindProgram(hasPreferred ? shim.PreferredProgram! : shim.Program) is not { } program)
            return null;

        var environment = new Dictionary<string, string>(Environment, Command.VariableNameComparer);
        if (shim.NodePath is { } nodePath)
        {
            var inherited = environment.GetValueOrDefault("NODE_PATH", "");
            environment["NODE_PATH"] = inherited == "" ? nodePath : $"{nodePath};{inherited}";
        }

        return new WindowsLaunch(program, $"{shim.Arguments} {Arguments}".Trim(' '), Folder, environment);
    }

    /// <summary>Finds a program as <c>cmd.exe</c> would.</summary>
    private string? FindProgram(string name) =>
        ProgramPath.Find(name, ProgramPath.GetShellSearchPath(Environment.GetValueOrDefault), Folder);

    /// <summary>Runs a script in this launch's program, which is the shell.</summary>
    private WindowsLaunch ThroughShell(string script)
    {
        // In each of these cases cmd.exe would run something other than what was asked, and might still succeed.
        if (script.AsSpan().ContainsAny('\r', '\n'))
        {
            throw new IOException(
                "cmd.exe would stop at the line break in it. Join the lines with &&, or list them under 'commands'."
            );
        }

        if (script.Length > MaxCmdLineLength)
            throw new IOException($"it is longer than the {MaxCmdLineLength} characters that cmd.exe allows");

        if (WindowsPath.IsUnc(Folder) && !ShellAcceptsUnc.GetOrAdd(Program, _ => AskWhetherShellStaysInFolder()))
        {
            throw new IOException(
                $"cmd.exe cannot work in the network folder {Folder}. "
                    + "Give the share a drive letter with 'net use', and run pando from that drive."
            );
        }

        // The registry may have turned on delayed expansion, with which an argument would lose its !words!.
        return this with
        {
            Arguments = $"/v:off /d /s /c \"{script}\"",
        };
    }

    /// <summary>Unless the registry allows UNC paths, <c>cmd.exe</c> moves to the Windows folder instead.</summary>
    private bool AskWhetherShellStaysInFolder() =>
        WindowsPath.IsUnc(new Command([Program, "/d", "/c", "cd"], Folder).Capture().Text);
}

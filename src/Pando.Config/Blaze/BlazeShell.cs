using Pando.Platform.Processes;
using Pando.Platform.Windows;

namespace Pando.Config.Blaze;

/// <summary>The shell that a config file of the Blaze build tool asks for, and how to run things in it.</summary>
/// <param name="Program">
/// The shell's path. Null means the system's shell, and so does the text <c>true</c>, from <c>shell: true</c>.
/// </param>
/// <param name="Kind"><c>posix</c>, <c>cmd</c> or <c>powershell</c>. If null, the program's name decides.</param>
internal sealed record BlazeShell(string? Program, string? Kind)
{
    /// <summary>
    /// The shell's program. The system's shell is the first word of any command that pando builds for it.
    /// </summary>
    private string Executable => Program is null or "true" ? Shell.BuildArgv("")[0] : Program;

    private string Family => (Kind ?? Path.GetFileNameWithoutExtension(Executable)).ToLowerInvariant();

    /// <summary>Gives the arguments that run a command line in this shell.</summary>
    public string[] WrapCommand(string command) =>
        Family switch
        {
            "cmd" when OperatingSystem.IsWindows() => WrapForCmd(command, arguments: []),
            "cmd" => [Executable, "/C", command],
            "powershell" or "pwsh" => [Executable, "-Command", command],
            _ => [Executable, "-c", command],
        };

    /// <summary>Gives the arguments that run a script file, with its own arguments, in this shell.</summary>
    public string[] WrapScript(string[] scriptAndArguments) =>
        Family switch
        {
            "cmd" when OperatingSystem.IsWindows() => WrapForCmd(
                CmdSyntax.QuotePathForCmd(scriptAndArguments[0]),
                scriptAndArguments[1..]
            ),
            "cmd" => [Executable, "/C", .. scriptAndArguments],
            "powershell" or "pwsh" => [Executable, "-File", .. scriptAndArguments],
            _ => [Executable, .. scriptAndArguments],
        };

    /// <summary>Only in this form does a line reach <c>cmd.exe</c> with its quotes as they are.</summary>
    private string[] WrapForCmd(string line, string[] arguments) =>
        [Executable, .. Shell.BuildArgv(line, arguments)[1..]];
}

using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>The shell that a Blaze file names.</summary>
/// <param name="Program">Its path. Null or <c>true</c> means the system's shell.</param>
/// <param name="Kind"><c>posix</c>, <c>cmd</c> or <c>powershell</c>. If null, the program's name decides.</param>
internal sealed record BlazeShell(string? Program, string? Kind)
{
    private string Executable => Program is null or "true" ? Shell.BuildArgv("")[0] : Program;

    private string Family => (Kind ?? Path.GetFileNameWithoutExtension(Executable)).ToLowerInvariant();

    /// <summary>Gives the arguments that run a command line in this shell.</summary>
    public string[] WrapCommand(string command) =>
        Family switch
        {
            "cmd" => [Executable, "/C", command],
            "powershell" or "pwsh" => [Executable, "-Command", command],
            _ => [Executable, "-c", command],
        };

    /// <summary>Gives the arguments that run a script file, with its own arguments, in this shell.</summary>
    public string[] WrapScript(string[] scriptAndArguments) =>
        Family switch
        {
            "cmd" => [Executable, "/C", .. scriptAndArguments],
            "powershell" or "pwsh" => [Executable, "-File", .. scriptAndArguments],
            _ => [Executable, .. scriptAndArguments],
        };
}

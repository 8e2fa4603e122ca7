using Pando.Platform.Processes;

namespace Pando.Ecosystems.Python;

/// <summary>
/// Sees that uv runs a tool in the version that is locked. <c>uv run</c> installs only the project's default groups,
/// and takes any other tool as it finds it: from an earlier install, or from PATH.
/// </summary>
/// <param name="project">The project.</param>
/// <param name="workspace">The root of its workspace.</param>
internal sealed class UvEnvironment(PyProject project, PyProject? workspace)
{
    private const string NoSync = "UV_NO_SYNC";

    private PyProject? Root => workspace == project ? null : workspace;

    /// <summary>Whether one of uv's switches is set.</summary>
    public static bool IsOn(string? value) => value?.ToLowerInvariant() is "1" or "true" or "t" or "yes" or "y" or "on";

    /// <summary>Whether uv installs all of these tools before it runs one.</summary>
    public bool Installs(string[] tools) =>
        !IsOn(Command.Inherited.GetValueOrDefault(NoSync))
        && tools.All(tool => project.Requires(tool) || Root?.GroupWith(tool) is not null);

    /// <summary>The words that go before a command which needs these tools.</summary>
    public string[] Run(string[] tools) => ["uv", "run", .. tools.Select(Choice).OfType<string>().Distinct()];

    /// <summary>A command, after the one that installs the root's development tools, which all members share.</summary>
    public Command[] GetSteps(string[] tools, Command command)
    {
        string[] groups =
            Root is null || IsOn(command.Environment().GetValueOrDefault(NoSync))
                ? []
                : [.. Root.DefaultGroups.Union(tools.Select(Root.GroupWith).OfType<string>())];
        if (groups.Length == 0)
            return [command];
        string[] sync =
        [
            "uv",
            "sync",
            "--quiet",
            "--inexact",
            "--no-install-workspace",
            "--project",
            Path.GetDirectoryName(Root!.FullPath)!,
            .. groups.Select(group => $"--only-group={group}"),
        ];
        return [command with { Argv = sync }, command];
    }

    private string? Choice(string tool) =>
        project.GroupWith(tool) is { } group
            ? project.DefaultGroups.Contains(group)
                ? null
                : $"--group={group}"
            : project.ExtraWith(tool) is { } extra
                ? $"--extra={extra}"
                : null;
}

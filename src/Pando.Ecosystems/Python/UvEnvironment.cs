using Pando.Platform.Processes;

namespace Pando.Ecosystems.Python;

/// <summary>
/// Makes uv run a tool, such as <c>ruff</c>, in the version that <c>uv.lock</c> pins. By itself, <c>uv run</c> installs
/// only the project's default dependency groups, and takes any other tool as it finds it: from an earlier install, or
/// from PATH.
/// </summary>
/// <param name="project">The project.</param>
/// <param name="workspace">The root of its uv workspace, if it is in one.</param>
internal sealed class UvEnvironment(PyProject project, PyProject? workspace)
{
    private const string NoSyncVariable = "UV_NO_SYNC";

    /// <summary>The root of its workspace, unless that is the project itself.</summary>
    private PyProject? OtherRoot => workspace == project ? null : workspace;

    /// <summary>Whether uv takes this value of an environment variable as true.</summary>
    public static bool IsEnabled(string? value) =>
        value?.ToLowerInvariant() is "1" or "true" or "t" or "yes" or "y" or "on";

    /// <summary>Whether uv installs all of these tools before it runs one.</summary>
    public bool Installs(string[] tools)
    {
        if (IsEnabled(Command.InheritedVariables.GetValueOrDefault(NoSyncVariable)))
            return false;

        return tools.All(tool =>
            project.Dependencies.Contains(tool) || OtherRoot?.Dependencies.FindGroup(tool) is not null
        );
    }

    /// <summary>The words that go before a command which needs these tools.</summary>
    public string[] GetRunPrefix(string[] tools) =>
        ["uv", "run", .. tools.Select(FindInstallOption).OfType<string>().Distinct()];

    /// <summary>
    /// Gives the commands to run. For a member of a workspace, a <c>uv sync</c> comes first, to install the development
    /// tools of the workspace's root, which all members share.
    /// </summary>
    public Command[] GetSteps(string[] tools, Command command)
    {
        if (OtherRoot is not { } root || IsEnabled(command.BuildEnvironment().GetValueOrDefault(NoSyncVariable)))
            return [command];

        var toolGroups = tools.Select(root.Dependencies.FindGroup).OfType<string>();
        var groups = root.Dependencies.DefaultGroups.Union(toolGroups).ToList();
        if (groups.Count == 0)
            return [command];

        string[] sync =
        [
            "uv",
            "sync",
            "--quiet",
            "--inexact",
            "--no-install-workspace",
            "--project",
            Path.GetDirectoryName(root.FullPath)!,
            .. groups.Select(group => $"--only-group={group}"),
        ];
        return [command with { Argv = sync }, command];
    }

    /// <summary>The option that makes <c>uv run</c> install the tool, or null if none is needed or known.</summary>
    private string? FindInstallOption(string tool)
    {
        var dependencies = project.Dependencies;
        if (dependencies.FindGroup(tool) is { } group)
            return dependencies.DefaultGroups.Contains(group) ? null : $"--group={group}";

        return dependencies.FindExtra(tool) is { } extra ? $"--extra={extra}" : null;
    }
}

using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Python;

/// <summary>
/// Creates the command of a project's <c>bundle</c> task. It builds a wheel into a folder, and checks that the wheel
/// has the version that is being released.
/// </summary>
/// <param name="environment">Runs the command.</param>
/// <param name="folder">The full path of the folder to fill.</param>
/// <param name="release">Null outside <c>pando release</c>.</param>
internal sealed class PythonBundle(PythonEnvironment environment, string folder, ReleaseInfo? release)
{
    /// <summary>The environment variables from which the common plugins take a dynamic version.</summary>
    private static readonly string[] VersionVariables =
    [
        "SETUPTOOLS_SCM_PRETEND_VERSION",
        "PDM_BUILD_SCM_VERSION",
        "UV_DYNAMIC_VERSIONING_BYPASS",
        "POETRY_DYNAMIC_VERSIONING_BYPASS",
    ];

    private PyProject Project => environment.Project;

    public ToolAction CreateAction() =>
        new(environment.Toolchain, () => environment.GetWheelCommand(folder))
        {
            GetVariables = GetVariables,
            Validate = ValidateManifestVersion,
            RunInProcess = BuildAndCheckWheel,
        };

    /// <summary>Makes spellings such as <c>1.0-beta.1</c> and <c>1.0b1</c> equal.</summary>
    private static string NormalizeVersion(string version)
    {
        var abbreviated = version.ToLowerInvariant().Replace("alpha", "a").Replace("beta", "b");
        return Regex.Replace(abbreviated, @"[-_.](?=[a-z])|(?<=[a-z])[-_.]", "");
    }

    private IEnumerable<EnvironmentVariable> GetVariables(TaskCall call)
    {
        var variables = environment.GetVariables(call);
        if (release is null)
            return variables;

        return variables.Concat(VersionVariables.Select(name => new EnvironmentVariable(name, release.Version)));
    }

    private void ValidateManifestVersion()
    {
        // With this plugin, the version in the manifest is only a placeholder.
        if (Project.Tool?["poetry-dynamic-versioning"] is not null)
            return;

        if (DescribeMismatch(Project.GetField("version")) is { } mismatch)
            throw new UsageException(mismatch);
    }

    /// <summary>
    /// Builds the wheel, and fails if its version is not the release's. A plugin may or may not have taken the version
    /// from an environment variable, and only the wheel's name shows which.
    /// </summary>
    private int BuildAndCheckWheel(Command command, ActionContext context)
    {
        var exitCode = context.RunCommand(command);
        if (exitCode != 0)
            return exitCode;

        // A wheel is named name-version-tags.whl.
        var wheel = Directory.GetFiles(folder, "*.whl").FirstOrDefault();
        var version = Path.GetFileName(wheel)?.Split('-').ElementAtOrDefault(1);
        return DescribeMismatch(version) is { } mismatch ? context.Fail(mismatch).ExitCode : 0;
    }

    private string? DescribeMismatch(string? version)
    {
        if (release is null || version is null || NormalizeVersion(version) == NormalizeVersion(release.Version))
            return null;

        return release.DescribeVersionMismatch(Project.Path, version);
    }
}

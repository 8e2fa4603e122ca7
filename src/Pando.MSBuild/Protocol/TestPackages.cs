namespace Pando.MSBuild.Protocol;

/// <summary>
/// The well-known packages that make a project a test project once they are restored. They give the estimate
/// for a project that is not restored yet. After a restore, the packages' own props say it.
/// </summary>
internal static class TestPackages
{
    public static bool MakesTestProject(string id) => BringsVSTest(id) || BringsTestingPlatform(id);

    public static bool BringsVSTest(string id) => id.ToLowerInvariant() is "microsoft.net.test.sdk" or "mstest";

    /// <summary>Whether the package turns the project into a program that runs its own tests.</summary>
    public static bool BringsTestingPlatform(string id) =>
        id.ToLowerInvariant()
            is "tunit"
                or "tunit.engine"
                or "microsoft.testing.platform.msbuild"
                or "xunit.v3"
                or "xunit.v3.core"
                or "xunit.v3.mtp-v1"
                or "xunit.v3.mtp-v2"
                or "xunit.v3.mtp-off"
                or "xunit.v3.core.mtp-v1"
                or "xunit.v3.core.mtp-v2"
                or "xunit.v3.core.mtp-off";
}

namespace Pando.EndToEnd.Windows;

/// <summary>
/// The other drive and the network share that <c>test.ps1</c> or <c>tests/wine/run.sh</c> has set up.
/// </summary>
internal static class Places
{
    public static string OtherDrive => Read("PANDO_TEST_OTHER_DRIVE");

    public static string Share => Read("PANDO_TEST_SHARE");

    private static string Read(string name) =>
        Environment.GetEnvironmentVariable(name)
        ?? throw new InvalidOperationException($"{name} is not set. Run the tests with ./test.ps1.");
}

namespace Pando.Tests.Harness;

/// <summary>This checkout, and what ./test.sh has built and installed in it.</summary>
internal static class Here
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Binary => Path.Join(Root, "artifacts", "native", "pando");

    public static string Packages => Path.Join(Root, "artifacts", "tools", "node_modules");

    public static string PythonTools => Path.Join(Root, "artifacts", "tools", "python", "bin");

    /// <summary>How many times longer than usual the property tests run.</summary>
    public static int Effort => int.TryParse(Environment.GetEnvironmentVariable("PANDO_TEST_EFFORT"), out var effort) ? effort : 1;

    private static string FindRoot(string folder) => File.Exists(Path.Join(folder, "Pando.slnx")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}

namespace Pando.EndToEnd.Harness;

/// <summary>What ./test.sh has built and installed in this checkout.</summary>
internal static class Artifacts
{
    private static string Root => Repository.Root;

    public static string Binary => Path.Join(Root, "artifacts", "native", "pando");

    public static string Packages => Path.Join(Root, "artifacts", "tools", "node_modules");

    public static string PythonTools => Path.Join(Root, "artifacts", "tools", "python", "bin");
}

namespace Pando.Testing;

/// <summary>pando's own repository.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "Pando.slnx")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}

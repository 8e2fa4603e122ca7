namespace Pando.EndToEnd.Packaging;

/// <summary>A folder with the packages that ./pack.sh makes of this checkout.</summary>
public sealed class Feed : IDisposable
{
    private readonly Repo _scratch = new(git: false);

    public Feed()
    {
        // Only this machine's package is made, but the others are named as in a release.
        _scratch.Env["PANDO_PLATFORMS"] = "linux-x64 linux-arm64";
        _scratch.Sh($"'{Repository.Root}/pack.sh' '{Folder}'");
    }

    public string Folder => _scratch.PathOf("feed");

    public void Dispose() => _scratch.Dispose();
}

using System.Diagnostics;
using Pando.Platform.Files;

namespace Pando.EndToEnd.Harness;

/// <summary>Finds a child by the file in which its <c>sleep</c> step wrote its id.</summary>
internal static class Sleepers
{
    public static bool HasSleeper(this Repo repo, string idFile) => ReadId(repo, idFile).EndsWith('\n');

    public static Process GetSleeper(this Repo repo, string idFile)
    {
        Waiting.Until(() => repo.HasSleeper(idFile));
        var process = Process.GetProcessById(int.Parse(ReadId(repo, idFile), provider: null));

        // With its handle open, Windows cannot give the id to another process.
        _ = process.SafeHandle;
        return process;
    }

    private static string ReadId(Repo repo, string idFile) => TextFile.TryRead(repo.PathOf(idFile)) ?? "";
}

using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>Reads a file under <c>/proc</c>, which has no size, and which vanishes when its process ends.</summary>
internal static class ProcFile
{
    /// <summary>
    /// Returns the lines up to the first that <paramref name="isWanted"/> refuses. Empty if it is gone.
    /// </summary>
    public static List<string> ReadLines(string path, Func<string, bool>? isWanted = null)
    {
        var lines = new List<string>();
        if (!FileStamp.ReadTarget(path).Exists)
            return lines;

        Disk.Try(() =>
        {
            using var reader = new StreamReader(Disk.OpenRead(path));
            while (reader.ReadLine() is { } line && isWanted?.Invoke(line) != false)
                lines.Add(line);
        });
        return lines;
    }
}

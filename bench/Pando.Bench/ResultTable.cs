namespace Pando.Bench;

/// <summary>Prints the results as a Markdown table, and says whether each target was met.</summary>
internal sealed class ResultTable
{
    public bool HasMissedTarget { get; private set; }

    public static void PrintHeading()
    {
        PrintLine("Work", "Tool", "Median", "Spread", "Peak memory", "pando ÷ tool", "Target");
        Console.WriteLine("|---|---|--:|--:|--:|--:|---|");
    }

    /// <summary>
    /// The first measurement is pando's, and the second is that of the tool which the target is about.
    /// </summary>
    public void Print(Row row, Measurement[] measurements)
    {
        var pando = measurements[0];
        PrintMeasurement(row.Name, pando, ratio: "", JudgePando(row, measurements));
        for (var i = 1; i < measurements.Length; i++)
        {
            var peer = measurements[i];
            var hasTarget = i == 1 && row.CombinedTarget is null;
            var verdict = hasTarget ? JudgeRatio(row, pando, peer) : "";
            PrintMeasurement(work: "", peer, $"{pando.Seconds / peer.Seconds:0.000}", verdict);
        }
    }

    private static void PrintMeasurement(string work, Measurement measurement, string ratio, string verdict)
    {
        var median = $"{FormatSeconds(measurement.Seconds)} s";
        var spread = $"{FormatSeconds(measurement.FastestSeconds)}–{FormatSeconds(measurement.SlowestSeconds)}";
        PrintLine(work, measurement.Tool, median, spread, $"{measurement.Megabytes:0} MB", ratio, verdict);
    }

    private static void PrintLine(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    private static string FormatSeconds(double seconds) =>
        seconds switch
        {
            < 1 => $"{seconds:0.000}",
            < 10 => $"{seconds:0.00}",
            _ => $"{seconds:0.0}",
        };

    private string JudgePando(Row row, Measurement[] measurements)
    {
        var pando = measurements[0];
        if (row.MostMegabytes is { } megabytes)
            return Judge($"≤ {megabytes} MB", pando.Megabytes <= megabytes);
        if (row.MostSeconds is { } seconds)
            return Judge($"< {seconds} s", pando.Seconds < seconds);
        if (row.CombinedTarget is null)
            return "";

        var limit = row.CombinedTarget.GetSeconds([.. measurements.Select(measurement => measurement.Seconds)]);
        return Judge($"≤ {row.CombinedTarget.Description}", pando.Seconds <= limit);
    }

    private string JudgeRatio(Row row, Measurement pando, Measurement peer)
    {
        var isFastEnough = pando.Seconds / peer.Seconds <= row.Target;
        if (!peer.Tool.StartsWith("pando", StringComparison.Ordinal))
            return Judge($"≤ {row.Target}", isFastEnough);

        // Against pando on a smaller repository, memory must scale too.
        var isSmallEnough = pando.Megabytes / peer.Megabytes <= row.Target;
        return Judge($"≤ {row.Target} for time and memory", isFastEnough && isSmallEnough);
    }

    private string Judge(string target, bool isMet)
    {
        HasMissedTarget |= !isMet;
        return isMet ? $"{target}: met" : $"{target}: **missed**";
    }
}

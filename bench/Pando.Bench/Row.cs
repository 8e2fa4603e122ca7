namespace Pando.Bench;

/// <summary>One line of work to compare the tools on.</summary>
/// <param name="Name">What the table calls it.</param>
/// <param name="Rounds">How many times each tool is timed.</param>
/// <param name="Target">The most that pando may take, as a share of the second tool's time.</param>
internal sealed record Row(string Name, int Rounds, double Target)
{
    /// <summary>The script to run, untimed, before a tool's turn in a round.</summary>
    public Func<Tool, int, string?> Before { get; init; } = (_, _) => null;

    /// <summary>The name of the folders whose files all tools must leave the same.</summary>
    public string? Outputs { get; init; }

    public bool ComparesContent { get; init; } = true;

    public double? MostMegabytes { get; init; }

    /// <summary>For a row that has no peer.</summary>
    public double? MostSeconds { get; init; }

    /// <summary>For a target that is made from several tools' times. It replaces <see cref="Target"/>.</summary>
    public CombinedTarget? CombinedTarget { get; init; }
}

/// <summary>A limit on pando's time.</summary>
/// <param name="Description">What the table calls it.</param>
/// <param name="GetSeconds">The limit, given the median seconds of each tool.</param>
internal sealed record CombinedTarget(string Description, Func<double[], double> GetSeconds);

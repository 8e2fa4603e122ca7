namespace Pando.Bench;

/// <summary>All the samples of one tool in one row.</summary>
internal sealed record Measurement(string Tool, List<Sample> Samples)
{
    public double Seconds => Median(sample => sample.Seconds);

    public double Megabytes => Median(sample => sample.Megabytes);

    public double FastestSeconds => Samples.Min(sample => sample.Seconds);

    public double SlowestSeconds => Samples.Max(sample => sample.Seconds);

    private double Median(Func<Sample, double> value) => Samples.Select(value).Order().ElementAt(Samples.Count / 2);
}

using Pando.Model.Projects;

namespace Pando.Features.Coverage;

/// <summary>How a row compares with its thresholds. The JSON report uses these names.</summary>
internal enum CoverageStatus
{
    Ok,
    Warn,
    Error,
}

/// <summary>One row of the table that <c>pando coverage</c> prints.</summary>
/// <param name="Project">The project, or null for the total.</param>
/// <param name="Covered">How many lines ran.</param>
/// <param name="Lines">How many lines the reports list.</param>
/// <param name="Threshold">The percentage below which it fails. Zero means none.</param>
/// <param name="WarningThreshold">The percentage below which it warns. Zero means none.</param>
/// <param name="MayFail">Whether missing the threshold is only a warning.</param>
internal sealed record CoverageRow(
    Project? Project,
    int Covered,
    int Lines,
    double Threshold,
    double WarningThreshold,
    bool MayFail
)
{
    /// <summary>Rounded down to two decimals. Null if no report has any of its lines.</summary>
    public double? Percent
    {
        get
        {
            if (Lines == 0)
                return null;

            var hundredthsOfPercent = 10_000L * Covered / Lines;
            return hundredthsOfPercent / 100.0;
        }
    }

    public bool IsBelowThreshold => IsBelow(Threshold);

    public CoverageStatus Status
    {
        get
        {
            if (IsBelowThreshold)
                return MayFail ? CoverageStatus.Warn : CoverageStatus.Error;

            var lacksReport = Lines == 0 && Project is not null;
            return lacksReport || IsBelow(WarningThreshold) ? CoverageStatus.Warn : CoverageStatus.Ok;
        }
    }

    /// <summary>Decimal arithmetic keeps a value that is exactly on the threshold from falling below it.</summary>
    private bool IsBelow(double percent) => percent > 0 && (Lines == 0 || 100m * Covered < (decimal)percent * Lines);
}

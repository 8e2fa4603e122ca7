namespace Pando.Testing;

/// <summary>How long the property tests run.</summary>
internal static class TestEffort
{
    /// <summary>How many times longer than usual.</summary>
    public static int Factor =>
        int.TryParse(Environment.GetEnvironmentVariable("PANDO_TEST_EFFORT"), out var factor) ? factor : 1;
}

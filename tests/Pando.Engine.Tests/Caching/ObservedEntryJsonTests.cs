using System.Text;
using Pando.Engine.Caching.Storage;
using Pando.Platform.Files;
using static Pando.Engine.Tests.Caching.ObservedEntries;

namespace Pando.Engine.Tests.Caching;

public class ObservedEntryJsonTests
{
    private static readonly string Json = $$"""
        {"version":1,"key":"{{Slot}}","project":"lib","task":"build","root":"/repo","durationMs":0,
        "storedAt":"2020-06-01T00:00:00Z","parts":"{{Slot}}","log":{"bytes":"","blob":null,"colour":false},
        "outputs":[],"observed":{"paths":"AQEAAAABYQ==","hash":"{{Slot}}","complete":false},
        "pathSets":["AQEAAAABYg==","AQEAAAABYw=="],"index":true}
        """.ReplaceLineEndings("");

    [Fact]
    public void Parsing_loses_nothing()
    {
        var entry = Parse(Json)!;

        Assert.Equal("a", Assert.Single(entry.Observation!.Paths.Inputs!).Path);
        Assert.Equal((Slot, false, true), (entry.Observation.Hash, entry.Observation.IsComplete, entry.IsIndex));
        Assert.Equal(["b", "c"], ListPaths(entry));
        Assert.Equal(Json, Format(entry));
    }

    [Fact]
    public void An_unobserved_entry_has_none_of_these_fields()
    {
        var json = Format(CreateUnobserved());
        var entry = Parse(json)!;

        Assert.EndsWith("\"outputs\":[]}", json);
        Assert.Equal((null, 0, false), (entry.Observation, entry.PathSets.Count, entry.IsIndex));
    }

    [Theory]
    [InlineData((int)OutputTraits.Observed, "observed")]
    [InlineData((int)OutputTraits.LookedFor, "lookedFor")]
    [InlineData((int)OutputTraits.Rewritten, "rewritten")]
    [InlineData((int)OutputTraits.KeptIfPresent, "keptIfPresent")]
    public void Each_trait_of_an_output_has_a_property(int trait, string property)
    {
        var output = new OutputFile(new WorkspacePath("a"), FileKind.File, Slot, Traits: (OutputTraits)trait);

        var json = Format(CreateUnobserved() with { Outputs = [output] });

        Assert.Contains($"\"size\":0,\"{property}\":true}}", json);
        Assert.Equal([output], Parse(json)!.Outputs);
    }

    [Theory]
    [InlineData("\"paths\":\"", "\"paths\":\"?")]
    [InlineData("\"paths\"", "\"other\"")]
    [InlineData("\"hash\":\"", "\"hash\":\"zz")]
    [InlineData("\"complete\":false", "\"complete\":0")]
    [InlineData("\"observed\":", "\"observed\":null,\"other\":")]
    [InlineData("\"pathSets\":[", "\"pathSets\":[1,")]
    public void A_malformed_observation_rejects_the_entry(string text, string replacement) =>
        Assert.Null(Parse(Json.Replace(text, replacement)));

    private static CacheEntry? Parse(string json) => CacheEntryJson.Parse(Encoding.UTF8.GetBytes(json));

    private static string Format(CacheEntry entry) => Encoding.UTF8.GetString(CacheEntryJson.ToBytes(entry));
}

using System.Text.Json.Nodes;
using Pando.Ecosystems.Node.Manifests;

namespace Pando.Ecosystems.Tests.Node;

public class Json5ValueTests
{
    [Fact]
    public void Json5_becomes_the_same_value_in_JSON()
    {
        var json = Json5.ToJson("{a1: 'it\\'s \"x\" // \\x41\\\n!', 'b': [+1, .5, 0xFF, true, null], $c: \"d: 'e'\"}");
        var expected = """{"a1": "it's \"x\" // A!", "b": [1, 0.5, "0xFF", true, null], "$c": "d: 'e'"}""";
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(expected), JsonNode.Parse(json)), json);
    }
}

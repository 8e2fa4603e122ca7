using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Harness;

/// <summary>How a run ended, and the JSON that its <c>--export</c> wrote.</summary>
internal sealed record RunExport(Outcome Outcome, JsonNode Export)
{
    public IEnumerable<JsonNode> Tasks => Export["tasks"]!.AsArray()!;

    /// <summary>In start order.</summary>
    public string[] Ids => [.. Tasks.Select(task => (string)task["id"]!)];

    public string[] Hits => IdsWhere("cache", "local");

    public string[] RemoteHits => IdsWhere("cache", "remote");

    public string[] Misses => IdsWhere("cache", "miss");

    public JsonNode this[string id] => Tasks.Single(task => (string)task["id"]! == id);

    /// <summary>The ids of the tasks whose field has this value, sorted.</summary>
    public string[] IdsWhere(string field, string value)
    {
        var tasks = Tasks.Where(task => (string?)task[field] == value);
        return [.. tasks.Select(task => (string)task["id"]!).Order(StringComparer.Ordinal)];
    }

    public string? ReasonOf(string id) => (string?)this[id]["reason"];

    public string CommandOf(string id) => string.Join(' ', this[id]["argv"]!.AsArray());

    public string OutputOf(string id) => (string)this[id]["output"]!;
}

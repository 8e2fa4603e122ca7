using Pando.Platform.Files;

namespace Pando.Model.Configuration;

/// <summary>
/// What <c>pando.inputs.yaml</c> holds: inputs that tasks were seen to read, and nothing else declares.
/// </summary>
/// <param name="PatternsByTask">
/// The patterns of each task or check, by the text of its id. They start at the workspace, and are sorted and distinct.
/// </param>
internal sealed record RecordedInputs(IReadOnlyDictionary<string, string[]> PatternsByTask)
{
    public static readonly WorkspacePath File = new("pando.inputs.yaml");

    public static readonly RecordedInputs None = new(new Dictionary<string, string[]>());

    public bool IsEmpty => PatternsByTask.Count == 0;

    public string[] GetPatterns(string taskId) => PatternsByTask.GetValueOrDefault(taskId) ?? [];

    /// <summary>Gives these entries together with more. A task with no pattern gets no entry.</summary>
    public RecordedInputs Add(IEnumerable<(string TaskId, IReadOnlyList<string> Patterns)> additions)
    {
        var merged = new Dictionary<string, string[]>(PatternsByTask);
        foreach (var (taskId, patterns) in additions.Where(addition => addition.Patterns.Count > 0))
        {
            var earlier = merged.GetValueOrDefault(taskId) ?? [];
            merged[taskId] = [.. earlier.Union(patterns).Order(StringComparer.Ordinal)];
        }

        return new RecordedInputs(merged);
    }

    /// <summary>Finds the ids whose patterns are not the same in another version of the file.</summary>
    public HashSet<string> FindChangedTasks(RecordedInputs other)
    {
        var ids = PatternsByTask.Keys.Union(other.PatternsByTask.Keys);
        return [.. ids.Where(id => !GetPatterns(id).SequenceEqual(other.GetPatterns(id)))];
    }
}

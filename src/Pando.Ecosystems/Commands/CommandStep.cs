using Pando.Model.Configuration;

namespace Pando.Ecosystems.Commands;

/// <summary>One item of a task's <c>commands</c>.</summary>
/// <param name="Node">What the config says about it.</param>
/// <param name="Action">Its command.</param>
internal sealed record CommandStep(ConfigNode Node, CommandAction Action)
{
    /// <summary>The folder to run in, as written. A relative one starts at the task's folder.</summary>
    public string Folder => Node["cwd"]?.Text ?? ".";

    public IEnumerable<(string Name, string? Value)> Variables =>
        (Node["environment"]?.Entries ?? []).Select(entry => (entry.Key, entry.Value.Text));

    /// <summary>Whether the next step starts without waiting for this one.</summary>
    public bool IsDetached => Node["detach"]?.Boolean == true;

    /// <summary>Whether its output is left out of the task's log.</summary>
    public bool IsQuiet => Node["quiet"]?.Boolean == true;

    public bool RestartsOnFailure => OnFailure == "restart";

    public bool IgnoresFailure => OnFailure == "ignore";

    /// <summary>Whether its failure also stops the steps that are still running.</summary>
    public bool StopsOthersOnFailure => OnFailure == "forceExit";

    private string? OnFailure => Node["onFailure"]?.Text;
}

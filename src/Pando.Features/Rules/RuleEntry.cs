using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Features.Rules;

/// <summary>One entry under <c>rules</c> in the config, or a default rule that runs without an entry.</summary>
/// <param name="Node">The entry as it is written.</param>
/// <param name="Number">Its position in the list, from 1. Null for a default rule that is not listed.</param>
/// <param name="Kind">The built-in rule that it uses. Null for a custom rule.</param>
/// <param name="Rule">The rule, created with this entry's options.</param>
/// <param name="Scope">The projects that it applies to.</param>
internal sealed record RuleEntry(ConfigNode Node, int? Number, RuleKind? Kind, Rule Rule, IReadOnlyList<Project> Scope)
{
    /// <summary>The name of the built-in rule, or the path of the custom one.</summary>
    public string Use => Kind?.Name ?? Node["use"]!.Text!;

    /// <summary>What reports and baselines call it.</summary>
    public string Name => Node["id"]?.Text ?? Use;

    /// <summary>The name, with the entry's number in front if it has no id.</summary>
    public string Title => Node["id"] is null && Number is not null ? $"#{Number} {Name}" : Name;

    public string? Group => Node["group"]?.Text;

    public string? Description => Node["description"]?.Text;
}

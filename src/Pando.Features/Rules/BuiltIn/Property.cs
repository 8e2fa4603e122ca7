using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Config.Syntax;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class Property : ProjectRule
{
    private static readonly string[] Demands = ["required", "equals", "oneOf", "matches", "path"];

    public static readonly RuleKind Kind = new(
        "property",
        "A setting of each manifest has a certain value.",
        new(
            new("name", ConfigSchema.Name, IsRequired: true),
            new("required", Shape.Flag),
            new("equals", Shape.Anything),
            new("oneOf", Shape.Texts with { MayBeEmpty = false }),
            new("matches", ConfigSchema.Expressions.Item),
            new("path", Shape.Text)
        ),
        context => new Property(context)
    );

    private readonly string _name;
    private readonly Regex? _pattern;

    private Property(RuleContext context)
        : base(context)
    {
        _name = Options["name"]!.Text!;
        _pattern = Options["matches"]?.Text is { } pattern ? new(pattern, RegexOptions.None, Limits.Expression) : null;
        if (Array.TrueForAll(Demands, key => Options[key] is null))
        {
            throw Options.Place.Error(
                $"this rule asks nothing of {_name}. Give it one of {string.Join(", ", Demands)}."
            );
        }
    }

    protected override IEnumerable<Finding> Judge(Project project)
    {
        if (project.Manifest is null)
            return [new(project, RuleStatus.Skip, "it has no manifest")];
        var letters = Places.DialectOf(project).IgnoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        return project
            .Discovered.Properties()
            .Select(settings => Find(settings, _name, letters))
            .Select(value => (Value: value, Fault: Fault(project, value, letters)))
            .Where(found => found.Fault is not null)
            .DistinctBy(found => found.Fault)
            .Select(found =>
                Violation(
                    project,
                    $"{_name} {Show(found.Value)}",
                    $"{_name} {found.Fault}",
                    found.Value is null ? DeclarationFinder.Of(project) : Places.OfSetting(project, _name, found.Value)
                )
            );
    }

    /// <summary>A key may itself hold dots.</summary>
    private static ConfigNode? Find(ConfigNode node, string name, StringComparer letters) =>
        node
            .Entries.Select(entry =>
                letters.Equals(entry.Key, name) ? entry.Value
                : name.StartsWith(entry.Key + ".", StringComparison.Ordinal)
                    ? Find(entry.Value, name[(entry.Key.Length + 1)..], letters)
                : null
            )
            .FirstOrDefault(value => value is not (null or ScalarNode { Value: null or "" }));

    private static string Show(ConfigNode? value) => value is null ? "unset" : value.Text ?? value.ToJson();

    private string? Fault(Project project, ConfigNode? value, StringComparer letters)
    {
        var root = Workspace.Checkout.Root;
        var texts = value is ListNode ? value.Texts : [value?.Text ?? ""];
        var place = Options["path"]?.Text is { } path
            ? root.ResolveFolder(WorkspacePath.Root, path)
            : default(WorkspacePath?);
        var wanted =
            Options["equals"] is { } same && value?.Flatten().SequenceEqual(same.Flatten(), letters) != true
                ? $"be {Show(same)}"
            : Options["oneOf"]?.Texts is { } choices && texts.Except(choices, letters).Any()
                ? $"be one of {string.Join(", ", choices)}"
            : _pattern is not null && (value is null || !texts.All(_pattern.IsMatch)) ? $"match {_pattern}"
            : place is not null && (value?.Text is not { } written || root.Resolve(project.Folder, written) != place)
                ? $"lead to {place}"
            : null;
        return value is null
                ? (
                    Options["required"]?.Flag == false
                        ? null
                        : $"is not set{(wanted is null ? "" : $", and must {wanted}")}"
                )
            : wanted is null ? null
            : $"is {Show(value)}{(place is not null && value.Text is { } text ? $", which leads to {root.Resolve(project.Folder, text)}" : "")}, and must {wanted}";
    }
}

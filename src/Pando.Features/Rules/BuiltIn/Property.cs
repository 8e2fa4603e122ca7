using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>
/// Tests one setting of each manifest, such as an MSBuild property or a key of <c>package.json</c>. The setting must be
/// set, unless the rule says <c>required: false</c>. If it is set, it must meet all of the rule's other constraints.
/// </summary>
internal sealed class Property : ProjectRule
{
    private static readonly string[] ConstraintOptions = ["required", "equals", "oneOf", "matches", "path"];

    public static readonly RuleKind Kind = new(
        "property",
        "A setting of each manifest has a certain value.",
        new RecordShape(
            new KeyShape("name", ConfigSchema.Name, IsRequired: true),
            new KeyShape("required", Shape.Boolean),
            new KeyShape("equals", Shape.Anything),
            new KeyShape("oneOf", Shape.Texts with { MayBeEmpty = false }),
            new KeyShape("matches", ConfigSchema.RegexList.Item),
            new KeyShape("path", Shape.Text)
        ),
        context => new Property(context)
    );

    private readonly string _name;
    private readonly Regex? _pattern;

    private Property(RuleContext context)
        : base(context)
    {
        _name = Options["name"]!.Text!;
        if (Options["matches"]?.Text is { } pattern)
            _pattern = new Regex(pattern, RegexOptions.None, Limits.ConfigRegexTimeout);

        if (Array.TrueForAll(ConstraintOptions, option => Options[option] is null))
        {
            throw Options.Location.CreateError(
                $"this rule asks nothing of {_name}. Give it one of {string.Join(", ", ConstraintOptions)}."
            );
        }
    }

    private WorkspaceRoot Root => Workspace.Checkout.Root;

    /// <summary>The file or folder that the value must lead to, if the <c>path</c> option is set.</summary>
    private WorkspacePath? ExpectedPath =>
        Options["path"]?.Text is { } path ? Root.ResolveConfigPath(WorkspacePath.Root, path) : null;

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        if (project.Manifest is null)
            return [CreateSkip(project, "it has no manifest")];

        var ignoresCase = Declarations.GetSyntax(project).IgnoresCase;
        var comparer = ignoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;

        // A project has settings for each way that it is built, such as for each target framework.
        var violations = new List<Finding>();
        var reportedProblems = new HashSet<string>();
        foreach (var settings in project.Discovered.GetProperties())
        {
            var value = FindValue(settings, _name, comparer);
            var problem = DescribeProblem(project, value, comparer);
            if (problem is not null && reportedProblems.Add(problem))
                violations.Add(CreatePropertyViolation(project, value, problem));
        }

        return violations;
    }

    /// <summary>Follows a dotted name, in which a key may itself have dots. An empty value counts as unset.</summary>
    private static ConfigNode? FindValue(ConfigNode node, string name, StringComparer comparer)
    {
        foreach (var entry in node.Entries)
        {
            ConfigNode? value = null;
            if (comparer.Equals(entry.Key, name))
                value = entry.Value;
            else if (name.StartsWith(entry.Key + ".", StringComparison.Ordinal))
                value = FindValue(entry.Value, name[(entry.Key.Length + 1)..], comparer);

            if (value is not (null or ScalarNode { Value: null or "" }))
                return value;
        }

        return null;
    }

    private static string Format(ConfigNode? value) => value is null ? "unset" : value.Text ?? value.ToJson();

    private static bool AreEqual(ConfigNode? value, ConfigNode expected, StringComparer comparer) =>
        value is not null && value.Flatten().SequenceEqual(expected.Flatten(), comparer);

    private Finding CreatePropertyViolation(Project project, ConfigNode? value, string problem)
    {
        var location = value is null
            ? DeclarationFinder.LocateProject(project)
            : Declarations.LocateSetting(project, _name, value);
        return CreateViolation(project, subject: $"{_name} {Format(value)}", $"{_name} {problem}", location);
    }

    /// <summary>What is wrong with the value, in words that follow the setting's name. Null if nothing is.</summary>
    private string? DescribeProblem(Project project, ConfigNode? value, StringComparer comparer)
    {
        var expectedPath = ExpectedPath;
        var unmetConstraint = FindUnmetConstraint(project, value, expectedPath, comparer);
        if (value is null)
        {
            if (Options["required"]?.Boolean == false)
                return null;

            return unmetConstraint is null ? "is not set" : $"is not set, and must {unmetConstraint}";
        }

        if (unmetConstraint is null)
            return null;

        if (expectedPath is not null && ResolveAsPath(project, value) is { } actualPath)
            return $"is {Format(value)}, which leads to {actualPath}, and must {unmetConstraint}";

        return $"is {Format(value)}, and must {unmetConstraint}";
    }

    /// <summary>
    /// The first constraint that the value misses, in words that follow "must". Null if it meets all.
    /// </summary>
    private string? FindUnmetConstraint(
        Project project,
        ConfigNode? value,
        WorkspacePath? expectedPath,
        StringComparer comparer
    )
    {
        if (Options["equals"] is { } expected && !AreEqual(value, expected, comparer))
            return $"be {Format(expected)}";

        // Each item of a list must meet the next two constraints.
        var texts = value is ListNode ? value.Texts : [value?.Text ?? ""];
        if (Options["oneOf"]?.Texts is { } choices && texts.Except(choices, comparer).Any())
            return $"be one of {string.Join(", ", choices)}";

        if (_pattern is not null && (value is null || !texts.All(_pattern.IsMatch)))
            return $"match {_pattern}";

        if (expectedPath is not null && ResolveAsPath(project, value) != expectedPath)
            return $"lead to {expectedPath}";

        return null;
    }

    private WorkspacePath? ResolveAsPath(Project project, ConfigNode? value) =>
        value?.Text is { } path ? Root.Resolve(project.Folder, path) : null;
}

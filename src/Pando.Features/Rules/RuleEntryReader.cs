using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>Turns the <c>rules</c> list of the config into rules that are ready to run.</summary>
internal sealed class RuleEntryReader(Workspace workspace)
{
    private const string FilePrefix = "file:";
    private const string DefaultTimeout = "30s";

    private readonly DeclarationFinder _declarations = new(workspace);

    /// <summary>The default rules that the config does not list, and then its enabled entries in order.</summary>
    /// <exception cref="UsageException">An id is used twice, or a rule, an option or a project is unknown.</exception>
    public List<RuleEntry> ReadAll()
    {
        var nodes = workspace.Settings.Rules;
        RejectDuplicateIds(nodes);

        var entries = new List<RuleEntry>();
        foreach (var kind in BuiltInRules.Defaults)
        {
            var isListed = nodes.Any(node => FindKind(node) == kind);
            if (!isListed)
                entries.Add(Read(CreateDefaultNode(kind), number: null));
        }

        foreach (var (index, node) in nodes.Index())
        {
            // A disabled entry is read too, so that its mistakes are reported.
            var entry = Read(node, number: index + 1);
            if (node["enabled"]?.Boolean != false)
                entries.Add(entry);
        }

        return entries;
    }

    private static void RejectDuplicateIds(IEnumerable<ConfigNode> nodes)
    {
        var ids = nodes.Select(node => node["id"]).OfType<ConfigNode>();
        var duplicates = ids.GroupBy(id => id.Text).FirstOrDefault(group => group.Count() > 1);
        if (duplicates is null)
            return;

        var firstLine = duplicates.First().Location.Line;
        var message = $"the id '{duplicates.Key}' is already taken, on line {firstLine}. Give each rule its own.";
        throw duplicates.Last().Location.CreateError(message);
    }

    private static RuleKind? FindKind(ConfigNode node) => BuiltInRules.Find(node["use"]!.Text);

    private static MapNode CreateDefaultNode(RuleKind kind)
    {
        var location = new SourceLocation(new SourceFile(Name: "built in", Text: ""), Line: 0, Column: 0);
        return MapNode.FromTexts(location, ("use", kind.Name));
    }

    private RuleEntry Read(ConfigNode node, int? number)
    {
        var kind = FindKind(node);
        var options = node["options"] ?? new MapNode(node.Location, []);
        var scope = ReadScope(node);

        // The result is not needed yet. Resolving it here reports an unknown project before any rule runs.
        SelectProjects(node["allowFailure"]);

        if (kind is not null)
            options = kind.Options.Validate(options, $"the options of {kind.Name}");

        var context = new RuleContext(workspace, options, scope, _declarations);
        var rule = kind is null ? CreateCustomRule(node, context) : kind.Create(context);
        return new RuleEntry(node, number, kind, rule, scope);
    }

    private List<Project> ReadScope(ConfigNode node)
    {
        var only = SelectProjects(node["only"]);
        var ignored = SelectProjects(node["ignore"]);

        bool IsInScope(Project project) =>
            (only is null || only.Contains(project)) && (ignored is null || !ignored.Contains(project));

        return [.. workspace.Projects.Where(IsInScope)];
    }

    /// <summary>Null if the value is missing, or is true or false in place of a selector.</summary>
    private IReadOnlySet<Project>? SelectProjects(ConfigNode? selector) =>
        selector is { Boolean: null } ? workspace.Selectors.Resolve(selector) : null;

    private CustomRule CreateCustomRule(ConfigNode node, RuleContext context)
    {
        var useNode = node["use"]!;
        var use = useNode.Text!;
        var path = use.StartsWith(FilePrefix, StringComparison.Ordinal) ? use[FilePrefix.Length..] : use;
        var root = workspace.Checkout.Root;
        var file = root.ToAbsolute(root.ResolveConfigPath(WorkspacePath.Root, path));
        if (!File.Exists(file))
            throw useNode.Location.CreateError(DescribeUnknownRule(use, file));

        var timeout = Units.ParseDuration(node["timeout"]?.Text ?? DefaultTimeout)!.Value;
        return new CustomRule(context, useNode, file, timeout);
    }

    private static string DescribeUnknownRule(string use, string file)
    {
        var looksLikePath = use.AsSpan().ContainsAny("./\\");
        if (looksLikePath)
            return $"there is no rule at {file}. The path starts at the workspace.";

        var suggestion = Suggestions.Suggest(use, BuiltInRules.All.Select(kind => kind.Name));
        return $"there is no built-in rule '{use}'.{suggestion}";
    }
}

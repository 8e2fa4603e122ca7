using Pando.Ecosystems.Node.Actions;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Features.Init;

/// <summary>The config that <c>init</c> writes: a few real settings, and examples of others in comments.</summary>
internal static class StarterConfig
{
    private const int MaxInferencesShown = 8;

    /// <summary>Returns the text of the config, in the format <c>yaml</c>, <c>json</c> or <c>jsonnet</c>.</summary>
    public static string CreateText(Workspace workspace, string format)
    {
        var config = new ConfigTextBuilder(format);
        config.AddComment(DescribeProjects(workspace));
        config.AddComment("'pando describe schema' prints every key, as a JSON Schema for your editor.");

        config.BeginDocument();
        config.AddEntry("name", ConfigTextBuilder.ToJsonString(workspace.Name));
        AddProjectExamples(config, workspace);
        AddAutoCache(config);
        AddTasks(config, workspace);
        AddCheckAndRuleExamples(config);
        config.EndDocument();
        return config.ToString();
    }

    private static string DescribeProjects(Workspace workspace)
    {
        if (workspace.Projects.Count == 0)
            return "pando finds .NET, Node, Mix, Cargo, Go and Python projects by itself. There are none here yet.";

        var counts = workspace.Projects.CountBy(project => project.Kind).Select(kind => $"{kind.Value} {kind.Key}");
        return $"pando finds these projects by itself: {string.Join(", ", counts)}.";
    }

    private static void AddProjectExamples(ConfigTextBuilder config, Workspace workspace)
    {
        config.AddExample("The ref that --affected measures changes from.", key: "base", jsonValue: "\"origin/main\"");
        config.AddExample("Folders with no projects of yours in them.", key: "ignore", jsonValue: """["samples/**"]""");
        config.AddExample(
            "A project that has no manifest.",
            key: "projects",
            jsonValue: """{"docs": {"path": "docs", "tags": ["site"]}}"""
        );

        if (workspace.Projects.Any(project => project.Kind == ProjectKinds.DotNet))
        {
            config.AddExample(
                ".NET builds and tests are cached already. This lets other checkouts share them.",
                key: "dotnet",
                jsonValue: """{"portable": true}"""
            );
        }
    }

    private static void AddCheckAndRuleExamples(ConfigTextBuilder config)
    {
        const string SpellingCheck = """{"command": "echo checking", "fix": "echo mending", "scope": "workspace"}""";
        config.AddExample(
            "'pando check' finds each project's tools by itself. These turn one check off, and add one of your own.",
            key: "checks",
            jsonValue: $$"""{"audit": false, "spelling": {{SpellingCheck}}}"""
        );

        const string LayersRule = """{"use": "layers", "options": {"order": ["type:app", "type:library"]}}""";
        config.AddExample(
            "What 'pando rules' holds the projects to, beside having no cycles and no broken references.",
            key: "rules",
            jsonValue: $$"""[{"use": "dependency-versions"}, {{LayersRule}}]"""
        );
    }

    private static void AddAutoCache(ConfigTextBuilder config)
    {
        config.AddBlankLine();
        config.AddComment(
            "On Linux, this caches build, test, lint and typecheck by what they are seen to read and write."
        );
        config.AddComment("Other systems cannot observe a task, and cache only one whose outputs are known.");
        config.AddEntry("cache", """{"auto": true}""");
    }

    private static void AddTasks(ConfigTextBuilder config, Workspace workspace)
    {
        const string LintTask = """{"lint": {"command": "echo linting", "cache": true}}""";

        var buildScripts = workspace.Projects.SelectMany(workspace.Tasks.GetAll).Where(IsBuildScript).ToList();
        // A foreign config is another tool's, which pando reads too: turbo.json.
        if (workspace.Settings.ForeignConfig.Exists)
        {
            config.AddExample("turbo.json is read as it is. Tasks here go over it.", key: "tasks", jsonValue: LintTask);
        }
        else if (buildScripts.Count > 0)
        {
            AddInferredOutputs(config, buildScripts);
        }
        else
        {
            config.AddExample(
                "A task with a command goes to every project. One with outputs is cached.",
                key: "tasks",
                jsonValue: LintTask
            );
        }
    }

    private static bool IsBuildScript(ProjectTask task) =>
        task.Definition.Action is ScriptAction
        && task.Definition.Name.Split(':')[0] is "build" or "compile" or "bundle";

    /// <summary>
    /// Turns caching on for the build scripts of Node packages, with <c>outputs: [$inferred]</c>. That makes pando work
    /// out each script's outputs from its command.
    /// </summary>
    private static void AddInferredOutputs(ConfigTextBuilder config, List<ProjectTask> buildScripts)
    {
        config.AddBlankLine();
        config.AddComment("A script with known outputs is cached on every system. $inferred works them out for each");
        config.AddComment("package, later ones too. Where pando cannot read a script in full, list its outputs.");

        var inferred = ConfigTextBuilder.ToJsonString(TaskDefinition.InferredOutputsToken);
        config.BeginMap("tasks");
        foreach (var sameName in buildScripts.GroupBy(task => task.Definition.Name))
        {
            AddInferenceComments(config, sameName);
            config.AddNamedEntry(sameName.Key, $$"""{"outputs": [{{inferred}}]}""");
        }

        config.EndMap();
    }

    /// <summary>Shows what is inferred for the scripts at present, the most common result first.</summary>
    private static void AddInferenceComments(ConfigTextBuilder config, IEnumerable<ProjectTask> scripts)
    {
        var scriptsByResult = scripts
            .GroupBy(task => DescribeOutputs(task.Definition.Action!.InferOutputs()!))
            .OrderByDescending(group => group.Count())
            .ToList();
        foreach (var group in scriptsByResult.Take(MaxInferencesShown))
        {
            var others = group.Count() > 1 ? $" and {group.Count() - 1} more" : "";
            config.AddComment($"Today, {group.First().Project.Name}{others}: {group.Key}".ReplaceLineEndings(" "));
        }

        if (scriptsByResult.Count > MaxInferencesShown)
            config.AddComment("'pando describe project NAME' shows the rest.");
    }

    private static string DescribeOutputs(InferredOutputs outputs) =>
        outputs switch
        {
            { WhyNotInferred: { } reason } => $"no outputs, since {reason}",
            { Patterns: [] } => "no outputs, since it writes nothing",
            _ => string.Join(", ", outputs.Patterns),
        };
}

using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Blaze;

/// <summary>
/// Translates one target, which is what the Blaze build tool calls a task, into a pando task. A target's executor says
/// what it runs: Blaze's standard ones become <c>commands</c>, and any other becomes an <c>executor</c>.
/// </summary>
/// <param name="entry">The target's name and its validated definition.</param>
/// <param name="projectName">Its project's name.</param>
/// <param name="projectFolder">The full path of its project.</param>
/// <param name="scope">The values that the project's file can read, such as the workspace's name.</param>
internal sealed class BlazeTarget(MapEntry entry, string projectName, string projectFolder, BlazeScope scope)
{
    private readonly string _name = entry.Key;
    private readonly ConfigNode _target = entry.Value;
    private readonly SourceLocation _location = entry.Location;

    /// <summary>
    /// Gives the task's settings. If pando cannot run the target, the reason is stored under <c>unsupported</c>, so
    /// that only a run that needs this task fails.
    /// </summary>
    /// <exception cref="UsageException">The options of a standard executor are invalid.</exception>
    public ConfigNode Translate()
    {
        var blazeVariables = ListBlazeVariables();
        var url = _target["executor"]?["url"];
        var options = _target["options"] ?? new MapNode(_location, []);

        var commandTranslator = new BlazeCommands(projectFolder, blazeVariables.Select(variable => variable.Name));
        var commands = commandTranslator.Translate(url?.Text, options);
        var isCustomExecutor = url is not null && commands is null;
        var executor = isCustomExecutor ? TranslateExecutor(_target["executor"]!) : null;

        // A template that calls a helper written in the Rhai language has no value that pando can work out.
        var unsupported = RhaiHelpers.FindFirstUse(_target);
        if (isCustomExecutor && executor is null)
            unsupported ??= DescribeUnsupportedExecutor(url!);

        // Blaze never runs a target twice at once, unless it is stateless.
        var needsLock = url is not null && _target["stateless"]?.Boolean != true;
        var cache = _target["cache"];

        return MapNode.Create(
            _location,
            ("description", _target["description"]),
            ("commands", commands),
            ("executor", executor),
            ("options", executor is null ? null : _target["options"]),
            ("env", CreateEnvironment(blazeVariables)),
            ("dependsOn", TranslateDependencies(_target["dependencies"])),
            ("inputs", ListNode.FromTexts(_location, [TaskDefinition.DefaultInputsToken, .. ListInputsWithOwnRoot()])),
            ("cache", ScalarNode.FromBoolean(cache?.Location ?? _location, cache is not null)),
            ("rerunWhen", cache is null ? null : CreateRerunRules(cache)),
            ("lock", needsLock ? ListNode.FromTexts(_location, [$"{projectFolder}:{_name}"]) : null),
            ("unsupported", unsupported)
        );
    }

    private static ScalarNode DescribeUnsupportedExecutor(ConfigNode url) =>
        new(
            url.Location,
            $"pando cannot run the executor '{url.Text}'. "
                + "It runs std:commands, std:exec, and Node executors from a folder or from git."
        );

    /// <summary>Translates a custom executor. Null if its address is neither a folder nor a git repository.</summary>
    private static MapNode? TranslateExecutor(ConfigNode executor)
    {
        var address = TranslateExecutorAddress(executor);
        if (address is null)
            return null;

        // A Blaze executor looks for new commits only if it asks to, while pando's default is to look.
        var pull = executor["pull"] ?? ScalarNode.FromBoolean(executor.Location, false);
        return MapNode.Create(
            executor.Location,
            ("url", new ScalarNode(executor["url"]!.Location, address)),
            ("path", executor["path"]),
            ("kind", executor["kind"]),
            ("rebuild", executor["rebuild"]),
            ("watch", executor["watch"]),
            ("pull", pull)
        );
    }

    /// <summary>
    /// Gives the address in pando's form, <c>file:PATH</c> or <c>git+URL#REF</c>. Null for any other kind.
    /// </summary>
    private static string? TranslateExecutorAddress(ConfigNode executor)
    {
        var url = executor["url"]!.Text!;
        var scheme = url.Split(':')[0];
        if (scheme == "file")
            return url;

        var hasGitFormat = "git".Equals(executor["format"]?.Text, StringComparison.OrdinalIgnoreCase);
        var isGit = scheme is "git" or "ssh" || (scheme is "http" or "https" && hasGitFormat);
        if (!isGit)
            return null;

        var gitRef = executor["rev"] ?? executor["tag"] ?? executor["branch"];
        return $"git+{url}#{gitRef?.Text}";
    }

    /// <summary>
    /// A dependency is <c>target</c>, <c>project:target</c>, or a map. It is no error if the target does not exist.
    /// </summary>
    private static ConfigNode TranslateDependency(ConfigNode dependency)
    {
        var location = dependency.Location;
        var task = dependency["target"] ?? dependency;
        var projects = BlazeSelector.Translate(dependency["projects"]);
        if (dependency.Text?.Split(':', 2) is [var project, var target])
        {
            task = new ScalarNode(location, target);
            projects = ListNode.FromTexts(location, [project]);
        }

        return MapNode.Create(
            location,
            ("task", task),
            ("projects", projects),
            ("cachePropagation", dependency["cachePropagation"]),
            ("optional", dependency["optional"]),
            ("mayBeMissing", ScalarNode.FromBoolean(location, true))
        );
    }

    private ListNode TranslateDependencies(ConfigNode? dependencies)
    {
        if (dependencies is null)
            return new ListNode(_location, []);

        return new ListNode(dependencies.Location, [.. dependencies.Items.Select(TranslateDependency)]);
    }

    /// <summary>The environment variables that Blaze sets for every target. They override all others.</summary>
    private (string Name, string Value)[] ListBlazeVariables()
    {
        var workspace = scope.Data["workspace"]!;
        return
        [
            ("BLAZE_WORKSPACE_NAME", workspace["name"]!.Text!),
            ("BLAZE_WORKSPACE_ROOT", workspace["root"]!.Text!),
            ("BLAZE_WORKSPACE_CONFIGURATION_FILE_PATH", workspace["configurationFilePath"]!.Text!),
            ("BLAZE_WORKSPACE_CONFIGURATION_FILE_FORMAT", workspace["configurationFileFormat"]!.Text!),
            ("BLAZE_PROJECT_NAME", projectName),
            ("BLAZE_PROJECT_ROOT", projectFolder),
            ("BLAZE_TARGET", _name),
        ];
    }

    private MapNode CreateEnvironment((string Name, string Value)[] blazeVariables)
    {
        var blazeNames = blazeVariables.Select(variable => variable.Name);
        var fromFiles = scope.DotEnvVariables.ExceptBy(blazeNames, pair => pair.Key);
        return MapNode.FromTexts(_location, fromFiles.Select(pair => (pair.Key, pair.Value)).Concat(blazeVariables));
    }

    /// <summary>
    /// Lists the patterns of <c>inputChanges</c> that have a <c>root</c> of their own, and so may be outside the
    /// project's folder. They are added to the task's inputs so that <c>--affected</c> sees them.
    /// </summary>
    private IEnumerable<string> ListInputsWithOwnRoot()
    {
        var matchers = _target["cache"]?["invalidateWhen"]?["inputChanges"]?.Items ?? [];
        foreach (var matcher in matchers)
        {
            if (matcher["root"] is not { } root)
                continue;

            // An input must be relative, even if it is on another drive.
            var fullPath = Path.GetFullPath(root.Text!, projectFolder);
            var folder = OperatingSystem.IsWindows()
                ? new WorkspaceRoot(projectFolder).ToRelative(fullPath).ToString()
                : Path.GetRelativePath(projectFolder, fullPath);
            yield return $"{folder}/{matcher["pattern"]!.Text}";
        }
    }

    /// <summary>
    /// Gives the target's <c>invalidateWhen</c>, with two more keys that <see cref="BlazeInvalidation"/> reads: a hash
    /// of the target's definition, and the environment variables for its <c>commandFails</c> command.
    /// </summary>
    private ConfigNode CreateRerunRules(ConfigNode cache)
    {
        var definitionHash = new ScalarNode(cache.Location, Digest.Compute(_target.Flatten()).ToString());
        var commandVariables = MapNode.FromTexts(
            _location,
            ("BLAZE_PROJECT", projectName),
            ("BLAZE_OPTIONS", _target["options"]?.ToJson() ?? "null")
        );

        var additions = MapNode.Create(cache.Location, ("definition", definitionHash), ("variables", commandVariables));
        return ConfigNode.Merge(cache["invalidateWhen"], additions)!;
    }
}

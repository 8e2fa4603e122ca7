using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>The shell that a Blaze file names. With no program, or <c>true</c>, it is the system's.</summary>
internal sealed record BlazeShell(string? Program, string? Kind)
{
    private string Path => Program is null or "true" ? Shell.Argv("")[0] : Program;

    private string Family =>
        Kind?.ToLowerInvariant() ?? System.IO.Path.GetFileNameWithoutExtension(Path).ToLowerInvariant();

    public string[] ForCommand(string command) =>
        [
            Path,
            Family switch
            {
                "cmd" => "/C",
                "powershell" or "pwsh" => "-Command",
                _ => "-c",
            },
            command,
        ];

    public string[] ForScript(string[] argv) =>
        Family switch
        {
            "cmd" => [Path, "/C", .. argv],
            "powershell" or "pwsh" => [Path, "-File", .. argv],
            _ => [Path, .. argv],
        };
}

/// <summary>Translates one Blaze target into a task.</summary>
internal sealed class BlazeTarget(
    MapEntry target,
    string project,
    string folder,
    ConfigNode workspace,
    BlazeScope scope
)
{
    private readonly ConfigNode _node = target.Value;
    private readonly SourceLocation _place = target.Place;

    /// <summary>They win over a command's own environment.</summary>
    private readonly (string Name, string Value)[] _variables =
    [
        ("BLAZE_WORKSPACE_NAME", workspace["name"]!.Text!),
        ("BLAZE_WORKSPACE_ROOT", workspace["root"]!.Text!),
        ("BLAZE_WORKSPACE_CONFIGURATION_FILE_PATH", workspace["configurationFilePath"]!.Text!),
        ("BLAZE_WORKSPACE_CONFIGURATION_FILE_FORMAT", workspace["configurationFileFormat"]!.Text!),
        ("BLAZE_PROJECT_NAME", project),
        ("BLAZE_PROJECT_ROOT", folder),
        ("BLAZE_TARGET", target.Key),
    ];

    public ConfigNode Translate()
    {
        var url = _node["executor"]?["url"];
        var options = _node["options"] ?? MapNode.OfTexts(_place);
        var commands = url?.Text switch
        {
            "std:commands" => BlazeSchema.Commands.Check(options, "'options'") is var listed
                ? listed["commands"]!.Items.Select(command => Command(command, Shell(listed)))
                : null,
            "std:exec" => [Script(BlazeSchema.Exec.Check(options, "'options'"))],
            _ => null,
        };
        var executor = commands is null && url is not null ? Executor(_node["executor"]!) : null;
        var unsupported = BlazeTemplate.MissingHelperIn(_node)
            ?? (
                url is not null && commands is null && executor is null
                    ? new ScalarNode(
                        url.Place,
                        $"pando cannot run the executor '{url.Text}'. It runs std:commands, std:exec, and Node executors from a folder or from git."
                    )
                    : null
            );
        return MapNode.Of(
            _place,
            ("description", _node["description"]),
            ("commands", commands is null ? null : new ListNode(options.Place, [.. commands])),
            ("executor", executor),
            ("options", executor is null ? null : _node["options"]),
            (
                "env",
                MapNode.OfTexts(
                    _place,
                    scope
                        .FromFiles.Select(pair => (pair.Key, pair.Value))
                        .ExceptBy(_variables.Select(variable => variable.Name), pair => pair.Key)
                        .Concat(_variables)
                )
            ),
            (
                "dependsOn",
                new ListNode(
                    _node["dependencies"]?.Place ?? _place,
                    [.. (_node["dependencies"]?.Items ?? []).Select(Dependency)]
                )
            ),
            ("inputs", ListNode.Of(_place, ["$default", .. Watched()])),
            ("cache", ScalarNode.Of(_node["cache"]?.Place ?? _place, _node["cache"] is not null)),
            ("rerunWhen", _node["cache"] is { } cache ? RerunWhen(cache) : null),
            (
                "lock",
                _node["stateless"]?.Flag == true || url is null ? null : ListNode.Of(_place, [$"{folder}:{target.Key}"])
            ),
            ("unsupported", unsupported)
        );
    }

    private static BlazeShell? Shell(ConfigNode options) =>
        options["shell"] is { } shell ? new(shell["program"]!.Text, shell["kind"]?.Text) : null;

    private static ConfigNode Dependency(ConfigNode dependency)
    {
        var place = dependency.Place;
        var (projects, task) = dependency.Text?.Split(':', 2) is [var other, var name]
            ? (ListNode.Of(place, [other]), new ScalarNode(place, name))
            : (BlazeWorkspace.Selector(dependency["projects"]), dependency["target"] ?? dependency);
        return MapNode.Of(
            place,
            ("task", task),
            ("projects", projects),
            ("cachePropagation", dependency["cachePropagation"]),
            ("optional", dependency["optional"]),
            ("mayBeMissing", ScalarNode.Of(place, true))
        );
    }

    /// <summary>Null for a sort that Blaze itself does not run either.</summary>
    private static MapNode? Executor(ConfigNode executor)
    {
        var url = executor["url"]!.Text!;
        var reference = (executor["rev"] ?? executor["tag"] ?? executor["branch"])?.Text;
        var address = url.Split(':')[0] switch
        {
            "file" => url,
            "git" or "ssh" => $"git+{url}#{reference}",
            "http" or "https" when "git".Equals(executor["format"]?.Text, StringComparison.OrdinalIgnoreCase) =>
                $"git+{url}#{reference}",
            _ => null,
        };
        return address is null
            ? null
            : MapNode.Of(
                executor.Place,
                ("url", new ScalarNode(executor["url"]!.Place, address)),
                ("path", executor["path"]),
                ("kind", executor["kind"]),
                ("rebuild", executor["rebuild"]),
                ("watch", executor["watch"]),
                ("pull", executor["pull"] ?? ScalarNode.Of(executor.Place, false))
            );
    }

    /// <summary>With no shell a string is split on white space. With one, the arguments are joined as they are.</summary>
    private ConfigNode Command(ConfigNode command, BlazeShell? shell)
    {
        var words = command.Text is { } line
            ? shell is null
                ? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                : [line]
            : Argv(command);
        return Step(command, shell?.ForCommand(string.Join(' ', words)) ?? words);
    }

    private ConfigNode Script(ConfigNode options)
    {
        string[] argv = [Path.GetFullPath(options["program"]!.Text!, folder), .. options["arguments"]?.Texts ?? []];
        return Step(options, Shell(options)?.ForScript(argv) ?? argv);
    }

    private static string[] Argv(ConfigNode command) =>
        [command["program"]!.Text!, .. command["arguments"]?.Texts ?? []];

    private MapNode Step(ConfigNode command, string[] argv) =>
        MapNode.Of(
            command.Place,
            ("program", new ScalarNode(command.Place, argv[0])),
            ("arguments", ListNode.Of(command.Place, argv.Skip(1))),
            (
                "environment",
                command["environment"] is { } own
                    ? MapNode.Of(
                        own.Place,
                        own.Entries.ExceptBy(_variables.Select(variable => variable.Name), entry => entry.Key)
                    )
                    : null
            ),
            ("cwd", command["cwd"]),
            ("quiet", command["quiet"]),
            ("detach", command["detach"]),
            ("onFailure", command["onFailure"])
        );

    /// <summary>The watched inputs outside the project's folder, so that <c>--affected</c> sees them too.</summary>
    private IEnumerable<string> Watched() =>
        (_node["cache"]?["invalidateWhen"]?["inputChanges"]?.Items ?? [])
            .Where(matcher => matcher["root"] is not null)
            .Select(matcher =>
                $"{Path.GetRelativePath(folder, Path.GetFullPath(matcher["root"]!.Text!, folder))}/{matcher["pattern"]!.Text}"
            );

    private ConfigNode RerunWhen(ConfigNode cache) =>
        ConfigNode.Merge(
            cache["invalidateWhen"],
            MapNode.Of(
                cache.Place,
                ("definition", new ScalarNode(cache.Place, Digest.Of(_node.Flatten()).ToString())),
                (
                    "variables",
                    MapNode.OfTexts(
                        _place,
                        ("BLAZE_PROJECT", project),
                        ("BLAZE_OPTIONS", _node["options"]?.ToJson() ?? "null")
                    )
                )
            )
        )!;
}

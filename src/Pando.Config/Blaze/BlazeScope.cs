using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <param name="Form"><c>file</c>, <c>str</c>, <c>json</c>, <c>yaml</c> or <c>jsonnet</c>.</param>
/// <param name="Text">The file's path, <c>a.b=value</c>, or the code.</param>
internal sealed record VariableOverride(string Form, string Text);

/// <summary>What a Blaze file can see while it is read: the machine, the environment, the variables, and then the workspace and the project.</summary>
internal sealed partial record BlazeScope(
    ConfigReader Reader,
    ConfigNode Data,
    IReadOnlyList<string> Libraries,
    IReadOnlyDictionary<string, string> FromFiles
)
{
    private static readonly SourceLocation Given = new(new("the command line", ""), 0, 0);

    /// <exception cref="UsageException">A file of variables is wrong.</exception>
    public static BlazeScope Open(ConfigReader reader, IReadOnlyList<VariableOverride> overrides)
    {
        var (root, home) = (reader.Root.Folder, Path.Join(reader.Root.Folder, ".blaze"));
        var fromFiles = ReadDotEnv([Path.Join(root, ".env"), Path.Join(root, ".user.env")]);
        var libraries = (TextFile.TryRead(Path.Join(home, ".jpath")) ?? "").Split(
            '\n',
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        var machine = MapNode.OfTexts(
            Given,
            ("root", root),
            ("sep", $"{Path.DirectorySeparatorChar}"),
            (
                "platform",
                OperatingSystem.IsWindows() ? "windows"
                : OperatingSystem.IsMacOS() ? "macos"
                : "linux"
            ),
            ("family", OperatingSystem.IsWindows() ? "windows" : "unix"),
            (
                "architecture",
                RuntimeInformation.OSArchitecture switch
                {
                    Architecture.X64 => "x86_64",
                    Architecture.Arm64 => "aarch64",
                    var other => other.ToString().ToLowerInvariant(),
                }
            ),
            ("user", Environment.UserName),
            ("hostname", Environment.MachineName)
        );
        var scope = new BlazeScope(
            reader,
            machine,
            [.. libraries.Select(library => Path.GetFullPath(library, root))],
            fromFiles
        ).With(
            "environment",
            MapNode.OfTexts(Given, fromFiles.Concat(Command.Inherited).Select(pair => (pair.Key, pair.Value)))
        );

        reader.Governs([
            .. BlazeWorkspace.Candidates(home, "variables"),
            Path.Join(home, ".jpath"),
            Path.Join(root, ".env"),
        ]);
        var declared = BlazeWorkspace.Candidates(home, "variables").FirstOrDefault(File.Exists) is { } file
            ? BlazeSchema.Variables.Check(scope.Read(file), "the variables")
            : null;
        var variables = declared?["vars"] ?? MapNode.OfTexts(Given);
        foreach (var include in declared?["include"]?.Items ?? [])
        {
            var path = Path.GetFullPath(include["path"]!.Text!, home);
            reader.Governs(path);
            if (File.Exists(path))
                variables = ConfigNode.Merge(variables, scope.Read(path))!;
            else if (include["optional"]?.Flag != true)
                throw include.Place.Error($"there is no file at {path}. Create it, or mark it optional.");
        }

        return scope.With(
            "vars",
            overrides.Select(scope.Read).Aggregate(variables, (earlier, later) => ConfigNode.Merge(earlier, later)!)
        );
    }

    public BlazeScope With(string key, ConfigNode value) =>
        this with
        {
            Data = MapNode.Of(Given, Data.Entries.Append(new(key, Given, value))),
        };

    /// <summary>Parses a file, and fills in the templates in its strings.</summary>
    public ConfigNode Read(string file) => Render(Reader.Parse(file, new(Libraries, Data)));

    /// <summary>The values of .env files, later ones winning, but for those that the process sets itself.</summary>
    private static Dictionary<string, string> ReadDotEnv(string[] files)
    {
        var values = new Dictionary<string, string>(Command.VariableNames);
        foreach (
            var line in files.SelectMany(file =>
                Assignment().Matches((TextFile.TryRead(file) ?? "").ReplaceLineEndings("\n"))
            )
        )
        {
            var text = line.Groups["double"].Success
                ? Regex.Replace(line.Groups["double"].Value, """\\([n"\\])""", escape =>
                    escape.Value == "\\n" ? "\n" : escape.Value[1..]
                )
                : line.Groups["plain"].Value.Trim();
            values[line.Groups["name"].Value] = line.Groups["single"].Success
                ? line.Groups["single"].Value
                : Reference()
                    .Replace(text, use =>
                        use.Value[0] == '\\'
                            ? use.Value[1..]
                            : Command.Inherited.GetValueOrDefault(use.Groups["name"].Value)
                                ?? values.GetValueOrDefault(use.Groups["name"].Value, "")
                    );
        }

        return values.Where(pair => !Command.Inherited.ContainsKey(pair.Key)).ToDictionary();
    }

    [GeneratedRegex(
        """^[ \t]*(?:export[ \t]+)?(?<name>[A-Za-z_][\w.]*)[ \t]*=[ \t]*(?:"(?<double>(?:\\.|[^"\\])*)"|'(?<single>[^']*)'|(?<plain>(?:(?![ \t]#).)*))""",
        RegexOptions.Multiline
    )]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\\?\$(?:\{(?<name>\w+)\}|(?<name>\w+))")]
    private static partial Regex Reference();

    private ConfigNode Read(VariableOverride given) =>
        given.Form switch
        {
            "file" => Read(Path.GetFullPath(given.Text)),
            "json" => Render(JsonParser.Parse(new("--json-var", given.Text))),
            "yaml" => Render(YamlParser.Parse(new("--yaml-var", given.Text))),
            "jsonnet" => Render(Reader.ParseJsonnet(new("--jsonnet-var", given.Text), null, new(Libraries, Data))),
            _ => given.Text.Split('=', 2) is [[_, ..] path, var value]
                ? path.Split('.')
                    .Reverse()
                    .Aggregate((ConfigNode)new ScalarNode(Given, value, IsQuoted: true), (inner, key) =>
                        MapNode.Of(Given, (key, inner))
                    )
                : throw new UsageException($"--str-var takes NAME=value, and was given '{given.Text}'."),
        };

    private ConfigNode Render(ConfigNode node) =>
        node switch
        {
            MapNode => MapNode.Of(node.Place, node.Entries.Select(entry => entry with { Value = Render(entry.Value) })),
            ListNode => new ListNode(node.Place, [.. node.Items.Select(Render)]),
            { Text: { } text } when text.Contains("{{", StringComparison.Ordinal) => new ScalarNode(
                node.Place,
                new BlazeTemplate(text, node.Place, this).Render(),
                IsQuoted: true
            ),
            _ => node,
        };
}

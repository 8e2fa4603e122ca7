using System.Runtime.InteropServices;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>
/// The values that a config file of the Blaze build tool can read, and the methods that read a file with them. A string
/// reads them through a Handlebars template, such as <c>{{vars.port}}</c>, and Jsonnet code through
/// <c>std.extVar("blaze")</c>.
/// </summary>
/// <param name="Reader">Reads the files.</param>
/// <param name="Data">
/// The values, by name. The first ones describe the machine, such as <c>platform</c>. As files are read,
/// <c>environment</c>, <c>vars</c>, <c>workspace</c> and <c>project</c> are added in turn.
/// </param>
/// <param name="JsonnetLibraries">More folders to look for Jsonnet imports in.</param>
/// <param name="DotEnvVariables">The environment variables that come from <c>.env</c> files.</param>
internal sealed record BlazeScope(
    ConfigReader Reader,
    ConfigNode Data,
    IReadOnlyList<string> JsonnetLibraries,
    IReadOnlyDictionary<string, string> DotEnvVariables
)
{
    /// <summary>
    /// The location of the values that are in no config file: those of the machine, the environment and
    /// <c>--str-var</c>. Messages call it the command line.
    /// </summary>
    public static readonly SourceLocation NoFile = new(new SourceFile("the command line", ""), Line: 0, Column: 0);

    public JsonnetOptions JsonnetOptions => new(JsonnetLibraries, Data);

    /// <summary>Creates the scope of the workspace file: the machine, the environment and the variables.</summary>
    /// <exception cref="UsageException">A file of variables is invalid.</exception>
    public static BlazeScope Load(ConfigReader reader, IReadOnlyList<VariableOverride> overrides)
    {
        var root = reader.Root.Folder;
        var dotEnvFile = Path.Join(root, ".env");
        var userDotEnvFile = Path.Join(root, ".user.env");
        var libraryListFile = Path.Join(root, BlazeFiles.SettingsFolder, ".jpath");

        // .user.env is one user's own file, and normally not in git, so it is not among the workspace's config files.
        reader.AddWorkspaceWideFiles(libraryListFile, dotEnvFile);

        // An inherited variable wins over .user.env, which wins over .env. The parser leaves the losers out, so no name
        // is in the environment twice.
        var dotEnvTexts = new[] { dotEnvFile, userDotEnvFile }.Select(TextFile.TryRead);
        var dotEnvVariables = DotEnvParser.Parse(dotEnvTexts.OfType<string>(), Command.InheritedVariables);
        var environment = dotEnvVariables.Concat(Command.InheritedVariables).Select(pair => (pair.Key, pair.Value));

        var libraries = ReadLibraries(libraryListFile, root);
        var machineScope = new BlazeScope(reader, DescribeMachine(root), libraries, dotEnvVariables);
        var scope = machineScope.WithValue("environment", MapNode.FromTexts(NoFile, environment));
        return scope.WithValue("vars", BlazeVariables.Read(scope, overrides));
    }

    /// <summary>Gives a copy of the scope that has one more value.</summary>
    public BlazeScope WithValue(string name, ConfigNode value)
    {
        var entries = Data.Entries.Append(new MapEntry(name, NoFile, value));
        return this with { Data = MapNode.Create(NoFile, entries) };
    }

    /// <summary>Parses a file, and fills in the templates in its strings.</summary>
    public ConfigNode ReadFile(string file) => RenderTemplates(Reader.Parse(file, JsonnetOptions));

    /// <summary>Gives a copy of the tree in which the templates in all strings are filled in.</summary>
    public ConfigNode RenderTemplates(ConfigNode node)
    {
        if (node is MapNode)
            return MapNode.Create(node.Location, node.Entries.Select(RenderEntry));
        if (node is ListNode)
            return new ListNode(node.Location, [.. node.Items.Select(RenderTemplates)]);
        if (node.Text is null || !node.Text.Contains("{{", StringComparison.Ordinal))
            return node;

        var rendered = new BlazeTemplate(node.Text, node.Location, this).Render();
        return new ScalarNode(node.Location, rendered, IsQuoted: true);
    }

    /// <summary>Reads a file that has one folder on each line, relative to the workspace.</summary>
    private static string[] ReadLibraries(string listFile, string root)
    {
        var text = TextFile.TryRead(listFile) ?? "";
        var lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return [.. lines.Select(library => Path.GetFullPath(library, root))];
    }

    private static MapNode DescribeMachine(string root) =>
        MapNode.FromTexts(
            NoFile,
            ("root", root),
            ("sep", $"{Path.DirectorySeparatorChar}"),
            ("platform", GetPlatformName()),
            ("family", OperatingSystem.IsWindows() ? "windows" : "unix"),
            ("architecture", GetArchitectureName()),
            ("user", Environment.UserName),
            ("hostname", Environment.MachineName)
        );

    private static string GetPlatformName()
    {
        if (OperatingSystem.IsWindows())
            return "windows";

        return OperatingSystem.IsMacOS() ? "macos" : "linux";
    }

    /// <summary>Gives the processor's architecture under the name that Blaze uses for it.</summary>
    private static string GetArchitectureName() =>
        RuntimeInformation.OSArchitecture switch
        {
            Architecture.X64 => "x86_64",
            Architecture.Arm64 => "aarch64",
            var other => other.ToString().ToLowerInvariant(),
        };

    private MapEntry RenderEntry(MapEntry entry) => entry with { Value = RenderTemplates(entry.Value) };
}

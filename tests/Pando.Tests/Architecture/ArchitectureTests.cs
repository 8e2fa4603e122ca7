using System.Text.RegularExpressions;
using Pando.Ecosystems;
using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Tests.Architecture;

/// <summary>Project references hold the order of the layers. These tests hold what references cannot.</summary>
public partial class ArchitectureTests
{
    /// <summary>A folder of the engine may use only those before it.</summary>
    private static readonly string[] EngineStages =
    [
        "Workspaces",
        "Changes",
        "Selection",
        "Planning",
        "Execution",
        "Caching",
        "Running",
    ];

    /// <summary>The folders of Pando.Ecosystems that every ecosystem may use.</summary>
    private static readonly string[] SharedByEcosystems = ["", "Commands", "Common"];

    private static readonly string[] TypesThatDoInputOrOutput =
    [
        "System.Console",
        "System.Diagnostics.Process",
        "System.IO.Directory",
        "System.IO.DirectoryInfo",
        "System.IO.File",
        "System.IO.FileInfo",
        "System.IO.FileStream",
        typeof(Checkout).FullName!,
        typeof(ChildProcess).FullName!,
        typeof(Disk).FullName!,
        typeof(FileStamp).FullName!,
        typeof(GitRepository).FullName!,
        typeof(IFileSystem).FullName!,
        typeof(StateFolder).FullName!,
        typeof(TextFile).FullName!,
    ];

    [Fact]
    public void The_list_of_layers_has_every_assembly_of_the_program()
    {
        var built = Directory
            .GetFiles(AppContext.BaseDirectory, "*.dll")
            .Select(file => Path.GetFileNameWithoutExtension(file))
            .Where(name => name.StartsWith("pando", StringComparison.OrdinalIgnoreCase) && !name.Contains("Test"));

        Assert.Equal(built.Order(), Layers.All.Select(type => type.Assembly.GetName().Name).Order());
    }

    [Fact]
    public void Every_type_is_internal() =>
        Assert.Empty(Layers.All.SelectMany(type => type.Assembly.GetExportedTypes()));

    [Fact]
    public void No_feature_uses_another() => Assert.Empty(UsesBetweenFolders(typeof(RuleSet), (_, _) => false));

    [Fact]
    public void No_ecosystem_uses_another()
    {
        static bool IsAllowed(string user, string used) =>
            user == "" || SharedByEcosystems.Contains(used) || (user, used) is ("Commands", "CustomExecutors");

        Assert.Empty(UsesBetweenFolders(typeof(EcosystemRegistry), IsAllowed));
    }

    [Fact]
    public void A_stage_of_the_engine_uses_only_those_before_it()
    {
        static bool IsEarlier(string user, string used) =>
            EngineStages.TakeWhile(stage => stage != user).Contains(used) && EngineStages.Contains(user);

        Assert.Empty(UsesBetweenFolders(typeof(Workspace), IsEarlier));
        Assert.NotEmpty(UsesBetweenFolders(typeof(Workspace), (user, used) => IsEarlier(used, user)));
    }

    [Fact]
    public void The_engine_names_no_tool_and_no_ecosystem()
    {
        static IEnumerable<string> NamesIn(Type layer) =>
            CompiledCode
                .Read(layer)
                .Texts.Where(text => ToolName().IsMatch(text.Text))
                .Select(text => $"{text.Owner.Name}: {text.Text}");

        Assert.Empty(NamesIn(typeof(Workspace)));
        Assert.NotEmpty(NamesIn(typeof(EcosystemRegistry)));
    }

    [Fact]
    public void The_model_does_no_input_or_output()
    {
        static bool DoesInputOrOutput(Use use) =>
            TypesThatDoInputOrOutput.Contains(use.Type.FullName)
            || (use.Type.Name, use.Member)
                is
                    (nameof(Command), nameof(Command.Run) or nameof(Command.Capture))
                    or
                    (nameof(GlobSet), nameof(GlobSet.Find));

        Assert.DoesNotContain(CompiledCode.Read(typeof(TaskDefinition)).Uses, DoesInputOrOutput);
        Assert.Contains(CompiledCode.Read(typeof(Workspace)).Uses, DoesInputOrOutput);
    }

    [Fact]
    public void Only_the_program_itself_prints()
    {
        static bool Prints(Use use) => use.Type.Name is nameof(Console) or nameof(StandardStream);

        var between = Layers.All.Except([typeof(Checkout), typeof(Layers)]);
        Assert.DoesNotContain(between.SelectMany(layer => CompiledCode.Read(layer).Uses), Prints);
        Assert.Contains(CompiledCode.Read(typeof(Layers)).Uses, Prints);
    }

    /// <summary>The uses of one top folder of a layer by another, other than the allowed ones.</summary>
    private static List<string> UsesBetweenFolders(Type layer, Func<string, string, bool> isAllowed)
    {
        var prefix = layer.Assembly.GetName().Name!;
        string FolderOf(string space) => space.Split('.').ElementAtOrDefault(2) ?? "";

        return
        [
            .. CompiledCode
                .Read(layer)
                .Uses.Where(use => use.Type.Namespace.StartsWith(prefix, StringComparison.Ordinal))
                .Where(use => FolderOf(use.User.Namespace) != FolderOf(use.Type.Namespace))
                .Where(use => !isAllowed(FolderOf(use.User.Namespace), FolderOf(use.Type.Namespace)))
                .Select(use => use.ToString())
                .Distinct(),
        ];
    }

    /// <summary>
    /// A node is also a part of a graph or of the config, so that word counts only as a whole string.
    /// </summary>
    [GeneratedRegex(
        @"\A""(?:node|go|mix)""\z|(?i:dotnet|msbuild|nuget|csproj|npm|yarn|node_|package\.json"
            + @"|tsbuild|typescript|cargo|crate|elixir|mix\.|python|venv|turbo|blaze)|\.NET\b"
    )]
    private static partial Regex ToolName();
}

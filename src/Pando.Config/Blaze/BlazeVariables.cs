using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Blaze;

/// <summary>
/// Reads the user's variables for a workspace of the Blaze build tool, which templates in its config files see as
/// <c>vars</c>. Flags such as <c>--str-var</c> override those in files.
/// </summary>
internal static class BlazeVariables
{
    /// <summary>Merges <c>.blaze/variables</c>, the files that it includes, and the overrides. The last wins.</summary>
    /// <exception cref="UsageException">A file or an override is invalid.</exception>
    public static ConfigNode Read(BlazeScope scope, IReadOnlyList<VariableOverride> overrides)
    {
        var folder = Path.Join(scope.Reader.Root.Folder, BlazeFiles.SettingsFolder);
        var mainFile = ReadMainFile(scope, folder);

        var variables = mainFile?["vars"] ?? new MapNode(BlazeScope.NoFile, []);
        foreach (var include in mainFile?["include"]?.Items ?? [])
            variables = ConfigNode.Merge(variables, ReadInclude(scope, include, folder))!;

        foreach (var variableOverride in overrides)
            variables = ConfigNode.Merge(variables, ReadOverride(scope, variableOverride))!;

        return variables;
    }

    private static ConfigNode? ReadMainFile(BlazeScope scope, string folder)
    {
        var candidates = BlazeFiles.ListCandidates(folder, "variables");
        scope.Reader.AddWorkspaceWideFiles(candidates);

        var file = candidates.FirstOrDefault(File.Exists);
        return file is null ? null : BlazeSchema.Variables.Validate(scope.ReadFile(file), "the variables");
    }

    /// <summary>Null if the file is optional and missing.</summary>
    private static ConfigNode? ReadInclude(BlazeScope scope, ConfigNode include, string folder)
    {
        var path = Path.GetFullPath(include["path"]!.Text!, folder);
        scope.Reader.AddWorkspaceWideFiles(path);
        if (File.Exists(path))
            return scope.ReadFile(path);
        if (include["optional"]?.Boolean == true)
            return null;

        throw include.Location.CreateError($"there is no file at {path}. Create it, or mark it optional.");
    }

    private static ConfigNode ReadOverride(BlazeScope scope, VariableOverride variableOverride)
    {
        var text = variableOverride.Text;
        return variableOverride.Form switch
        {
            "file" => scope.ReadFile(Path.GetFullPath(text)),
            "json" => scope.RenderTemplates(JsonParser.Parse(new SourceFile("--json-var", text))),
            "yaml" => scope.RenderTemplates(YamlParser.Parse(new SourceFile("--yaml-var", text))),
            "jsonnet" => scope.RenderTemplates(EvaluateJsonnet(scope, text)),
            _ => ParseStrVar(text),
        };
    }

    private static ConfigNode EvaluateJsonnet(BlazeScope scope, string code) =>
        scope.Reader.EvaluateJsonnet(new SourceFile("--jsonnet-var", code), file: null, scope.JsonnetOptions);

    /// <summary>Turns <c>a.b=value</c> into <c>{a: {b: value}}</c>.</summary>
    private static ConfigNode ParseStrVar(string text)
    {
        if (text.Split('=', 2) is not [var path, var value] || path == "")
            throw new UsageException($"--str-var takes NAME=value, and was given '{text}'.");

        ConfigNode node = new ScalarNode(BlazeScope.NoFile, value, IsQuoted: true);
        foreach (var key in path.Split('.').Reverse())
            node = MapNode.Create(BlazeScope.NoFile, (key, node));

        return node;
    }
}

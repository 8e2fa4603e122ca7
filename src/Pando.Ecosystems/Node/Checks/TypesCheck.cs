using System.Text.Json;
using Pando.Ecosystems.Node.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Checks;

/// <summary>Defines the type check: the package's own script for it, or else <c>tsc</c> without output.</summary>
internal sealed class TypesCheck(CheckedPackage target)
{
    private const string DefaultScript = "typecheck";
    private const int BuildInfoNameLength = 16;

    private static readonly string[] ScriptNames = [DefaultScript, "type-check", "check-types"];

    public CheckDefinition Define()
    {
        var script = ScriptNames.FirstOrDefault(target.Manifest.Scripts.ContainsKey) ?? DefaultScript;
        var canRunCompiler = target.Package.UsesTool("typescript") && target.HasFile(TypeScriptConfig.FileName);
        string[] tools = canRunCompiler || target.ScriptStarts(script, "tsc") ? ["tsc"] : [];
        return new CheckDefinition(CheckNames.Types, tools)
        {
            TaskName = script,
            Action = canRunCompiler ? CreateCompilerAction() : null,
            DependsOn = CheckedPackage.AfterDependencyBuilds,
        };
    }

    private ProgramAction CreateCompilerAction()
    {
        // A config that only refers to others has no files of its own. Without --build, it would always pass.
        if (HasOnlyReferences())
            return target.CreateAction("tsc", "--build", "--noEmit");

        // The compiler's incremental state goes into pando's own folder, to keep it out of the sources.
        var name = Digest.Compute(target.Manifest.Path.Value).ToString()[..BuildInfoNameLength];
        var buildInfo = target.ToRelativePath(new WorkspacePath($"{StateFolder.Name}/tsc/{name}.tsbuildinfo"));
        return target.CreateAction("tsc", "--noEmit", "--incremental", "--tsBuildInfoFile", buildInfo);
    }

    private bool HasOnlyReferences()
    {
        try
        {
            var content = target.Checkout.Root.TryRead(target.Manifest.Folder.Child(TypeScriptConfig.FileName));
            using var json = TextFile.ParseJson(content ?? []);
            var config = json.RootElement;

            // With neither list, the compiler takes every file in the folder.
            JsonElement[] fileLists = [config.Get("files"), config.Get("include")];
            var hasFileList = fileLists.Any(list => list.ValueKind == JsonValueKind.Array);
            var listsFiles = fileLists.Any(list => list.Items.Any());
            return config.Get("references").Items.Any() && hasFileList && !listsFiles;
        }
        catch (JsonException)
        {
            // The compiler will say what is wrong with it.
            return false;
        }
    }
}

using System.Text;
using System.Text.Json;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>Builds the executors and rules that need it, once for each content.</summary>
internal sealed class ExecutorBuilder(
    Notices notices,
    ConfigNode address,
    CancellationToken cancellation,
    string noun = "executor"
)
{
    /// <summary>All of it can be made again, so another layout only takes another number.</summary>
    public static string Home => Path.Join(UserFolders.Cache, "executors-1");

    /// <summary>Compiles a C# file, away from the repository's own build settings. Returns the assembly.</summary>
    /// <param name="file">The file.</param>
    /// <param name="library">More source, to compile with it.</param>
    public string CSharp(string file, string library = "")
    {
        var source = TextFile.Decode(File.ReadAllBytes(file));
        var folder = Path.Join(Home, Digest.Of([source, library]).ToString()[..32]);
        var assembly = Path.Join(folder, "out", "executor.dll");
        Once(folder, "built", assembly, () =>
        {
            File.WriteAllText(Path.Join(folder, "executor.cs"), source);
            File.WriteAllText(Path.Join(folder, "library.cs"), library);
            File.WriteAllText(
                Path.Join(folder, "Directory.Build.targets"),
                """<Project><ItemGroup><Compile Include="library.cs" /></ItemGroup></Project>"""
            );
            foreach (var shield in Wildcard.ExpandBraces("Directory.{Build.props,Packages.props}"))
                File.WriteAllText(Path.Join(folder, shield), "<Project />");
            Run(
                folder,
                [
                    "dotnet",
                    "build",
                    "executor.cs",
                    "--configuration",
                    "Release",
                    "--output",
                    "out",
                    "-p:PublishAot=false",
                    "-p:NuGetAudit=false",
                ],
                (Path.Join(folder, "executor.cs"), file)
            );
        });
        return assembly;
    }

    /// <summary>Installs and builds a Node package where it lies, as Blaze does. Returns its module.</summary>
    public string Package(string folder, Digest content)
    {
        using var json = Manifest(folder);
        var (manifest, blaze) = (json.RootElement, json.RootElement.Get("blaze"));
        var module = Path.GetFullPath(blaze.Get("path").Text ?? manifest.Get("main").Text ?? "index.js", folder);
        Once(Path.Join(Home, Digest.Of(folder).ToString()[..32]), content.ToString(), module, () =>
        {
            if (
                blaze.Get("install").ValueKind != JsonValueKind.False
                && manifest.Get("dependencies").Members.Concat(manifest.Get("devDependencies").Members).Any()
            )
            {
                Run(folder, ["npm", "install", "--no-save", "--no-audit", "--no-fund"]);
            }
            var script = blaze.Get("build").Text ?? "build";
            if (
                blaze.Get("build").ValueKind != JsonValueKind.False
                && manifest.Get("scripts").Get(script).Text is not null
            )
            {
                Run(folder, ["npm", "run", script]);
            }
        });
        return File.Exists(module)
            ? module
            : throw address.Place.Error(
                $"the executor {address.Text} has no module at {module}. Check 'blaze.path' or 'main' in its package.json."
            );
    }

    private JsonDocument Manifest(string folder)
    {
        try
        {
            return TextFile.ParseJson(File.ReadAllBytes(Path.Join(folder, "package.json")));
        }
        catch (JsonException error)
        {
            throw address.Place.Error(
                $"line {error.LineNumber + 1} of this executor's package.json is not valid JSON."
            );
        }
    }

    private void Once(string folder, string version, string result, Action build)
    {
        var mark = Path.Join(Directory.CreateDirectory(folder).FullName, "done");
        using var turn = FileLock.Take(
            $"the lock of this {noun}",
            () => Path.Join(folder, "lock"),
            notices,
            cancellation: cancellation
        );
        if (cancellation.IsCancellationRequested || (TextFile.TryRead(mark) == version && File.Exists(result)))
            return;
        notices.Progress($"building the {noun} {address.Text}");
        File.Delete(mark);
        build();
        File.WriteAllText(mark, version);
    }

    private void Run(string folder, string[] argv, (string Copy, string Original)? source = null)
    {
        var log = new MemoryStream();
        if (
            new Command(argv, folder, new Dictionary<string, string?> { ["DOTNET_NOLOGO"] = "1" }).Run(
                bytes => log.Write(bytes),
                cancellation
            ) == 0
        )
        {
            return;
        }
        var text = Encoding.UTF8.GetString(log.ToArray()).Trim();
        throw new UsageException(
            $"{address.Place}: the {noun} {address.Text} cannot be built:\n{(source is var (copy, original) ? text.Replace(copy, original) : text)}"
        );
    }
}

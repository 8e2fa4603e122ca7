using System.Text;
using System.Text.Json;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>
/// Builds a program that the config names as a custom executor, which performs a task, or as a custom rule. It does
/// nothing if the same content has been built already.
/// </summary>
/// <param name="notices">Is told when a build starts.</param>
/// <param name="address">The value in the config that names the program. Errors point there.</param>
/// <param name="cancellation">Ends the build.</param>
/// <param name="noun">What messages call the program: "executor" or "rule".</param>
internal sealed class ExecutorBuilder(
    Notices notices,
    ConfigNode address,
    CancellationToken cancellation,
    string noun = "executor"
)
{
    private const string SourceName = "executor.cs";
    private const int FolderNameLength = 32;

    /// <summary>
    /// The folder in the user's cache for fetched and built executors. All that is in it can be made again, so a new
    /// layout only needs a new number in the name.
    /// </summary>
    public static string CacheFolder => Path.Join(UserFolders.Cache, "executors-1");

    /// <summary>Compiles a C# file, away from the repository's build settings. Returns the assembly's path.</summary>
    /// <param name="file">The file's full path.</param>
    /// <param name="library">More source code, to compile with it.</param>
    public string BuildCSharp(string file, string library = "")
    {
        var source = TextFile.Decode(File.ReadAllBytes(file));
        var folder = GetBuildFolder(Digest.Compute([source, library]));
        var assembly = Path.Join(folder, "out", "executor.dll");

        // The folder is named after the content, so the version never has to change.
        BuildOnce(folder, version: "built", assembly, () =>
        {
            WriteCSharpProject(folder, source, library);
            CompileCSharp(folder, file);
        });
        return assembly;
    }

    /// <summary>
    /// Installs and builds a Node package in its own folder, and returns the path of its main module. pando also runs
    /// executors written for the Blaze build tool, so it obeys their <c>blaze</c> key in <c>package.json</c>:
    /// <c>path</c> names the module, <c>build</c> names the script or is false, and <c>install</c> may be false.
    /// </summary>
    /// <param name="folder">The package's full path.</param>
    /// <param name="contentHash">The hash of its sources. It is built again when this changes.</param>
    public string BuildNodePackage(string folder, Digest contentHash)
    {
        using var json = ReadPackageJson(folder);
        var manifest = json.RootElement;
        var mainFile = manifest.Get("blaze").Get("path").Text ?? manifest.Get("main").Text ?? "index.js";
        var module = Path.GetFullPath(mainFile, folder);

        var stateFolder = GetBuildFolder(Digest.Compute(folder));
        BuildOnce(stateFolder, version: contentHash.ToString(), resultFile: module, () => RunNpm(folder, manifest));
        if (File.Exists(module))
            return module;

        throw address.Location.CreateError(
            $"the executor {address.Text} has no module at {module}. Check 'blaze.path' or 'main' in its package.json."
        );
    }

    private static string GetBuildFolder(Digest digest) =>
        Path.Join(CacheFolder, digest.ToString()[..FolderNameLength]);

    private static void WriteCSharpProject(string folder, string source, string library)
    {
        void Write(string name, string text) => File.WriteAllText(Path.Join(folder, name), text);

        Write(SourceName, source);
        Write("library.cs", library);
        Write(
            "Directory.Build.targets",
            """<Project><ItemGroup><Compile Include="library.cs" /></ItemGroup></Project>"""
        );

        // These keep MSBuild from importing files of the same names from the folders above.
        Write("Directory.Build.props", "<Project />");
        Write("Directory.Packages.props", "<Project />");
    }

    private void CompileCSharp(string folder, string originalFile)
    {
        // dotnet sets up a lone C# file for native compilation, which restores more packages and limits reflection. The
        // audit of packages would need the network.
        string[] build = ["dotnet", "build", SourceName, "--configuration", "Release", "--output", "out"];
        if (TryRun(folder, [.. build, "-p:PublishAot=false", "-p:NuGetAudit=false"], out var log))
            return;

        // The compiler's errors must name the user's file, and not the copy.
        throw CreateBuildError(log.Replace(Path.Join(folder, SourceName), originalFile));
    }

    private void RunNpm(string folder, JsonElement manifest)
    {
        var blaze = manifest.Get("blaze");

        var mayInstall = blaze.Get("install").ValueKind != JsonValueKind.False;
        var dependencies = manifest.Get("dependencies").Members.Concat(manifest.Get("devDependencies").Members);
        if (mayInstall && dependencies.Any())
            Run(folder, ["npm", "install", "--no-save", "--no-audit", "--no-fund"]);

        var mayBuild = blaze.Get("build").ValueKind != JsonValueKind.False;
        var script = blaze.Get("build").Text ?? "build";
        if (mayBuild && manifest.Get("scripts").Get(script).Text is not null)
            Run(folder, ["npm", "run", script]);
    }

    private JsonDocument ReadPackageJson(string folder)
    {
        try
        {
            return TextFile.ParseJson(File.ReadAllBytes(Path.Join(folder, "package.json")));
        }
        catch (JsonException error)
        {
            throw address.Location.CreateError(
                $"line {error.LineNumber + 1} of this executor's package.json is not valid JSON."
            );
        }
    }

    /// <summary>
    /// Runs a build under a lock, unless this version has been built and its result is still there. The state folder
    /// holds the lock, and a file that records the version last built.
    /// </summary>
    private void BuildOnce(string stateFolder, string version, string resultFile, Action build)
    {
        var versionFile = Path.Join(Directory.CreateDirectory(stateFolder).FullName, "done");
        using var fileLock = FileLock.Take(
            $"the lock of this {noun}",
            () => Path.Join(stateFolder, "lock"),
            notices,
            cancellation: cancellation
        );

        // A cancelled wait ends without the lock, so nothing may be built.
        if (cancellation.IsCancellationRequested)
            return;
        if (TextFile.TryRead(versionFile) == version && File.Exists(resultFile))
            return;

        notices.Progress($"building the {noun} {address.Text}");

        // If the build fails halfway, what it leaves must not pass for the earlier version.
        File.Delete(versionFile);
        build();
        File.WriteAllText(versionFile, version);
    }

    private void Run(string folder, string[] argv)
    {
        if (!TryRun(folder, argv, out var log))
            throw CreateBuildError(log);
    }

    private bool TryRun(string folder, string[] argv, out string log)
    {
        var output = new MemoryStream();
        var variables = new Dictionary<string, string?> { ["DOTNET_NOLOGO"] = "1" };
        var exitCode = new Command(argv, folder, variables).Run(bytes => output.Write(bytes), cancellation);

        log = Encoding.UTF8.GetString(output.ToArray()).Trim();
        return exitCode == 0;
    }

    private UsageException CreateBuildError(string log) =>
        new($"{address.Location}: the {noun} {address.Text} cannot be built:\n{log}");
}

using System.Text;
using Pando.Config.Syntax;
using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Evaluates <c>mix.exs</c> files with the embedded script <c>reader.exs</c>, all in one Elixir process, and caches the
/// results. The script prints lines of JSON: first the "installation", which lists the installed Mix tasks, and then
/// one result for each manifest.
/// <code>
/// @pando {"tasks": ["Compile", "Deps.Get"]}
/// @pando {"files": ["/repo/VERSION"], "variables": ["CI"], "volatile": false, ...}
/// </code>
/// </summary>
/// <param name="context">The workspace.</param>
/// <param name="elixir">The program's full path.</param>
/// <param name="cache">Holds the results of earlier commands.</param>
internal sealed class MixReader(EcosystemContext context, string elixir, ToolOutputCache cache)
{
    private const string ScriptName = "reader.exs";

    /// <summary>Marks the lines that the script prints, since a manifest may print things too.</summary>
    private const string LinePrefix = "@pando ";

    private const int ErrorLinesShown = 5;

    /// <summary>
    /// The modules of the tasks that come with Mix and its archives, such as <c>Deps.Get</c>. Null if Elixir does not
    /// run.
    /// </summary>
    public IReadOnlySet<string>? InstalledTasks { get; private set; }

    private WorkspaceRoot Root => context.Checkout.Root;

    /// <summary>
    /// What all results depend on, beyond the files and environment variables that the script reports.
    /// </summary>
    private string ExtraCacheKey => field ??= ReadExtraCacheKey();

    /// <summary>
    /// Returns one result for each manifest, in order, with the problem in it if evaluation failed. It also sets
    /// <see cref="InstalledTasks"/>.
    /// </summary>
    public List<MixFile> Read(List<WorkspacePath> manifests)
    {
        var results = manifests.ToDictionary(
            manifest => manifest,
            manifest => cache.Find(Root.ToAbsolute(manifest), ExtraCacheKey)
        );

        // The installation belongs to no manifest, so it is cached under the program's path.
        if (cache.Find(elixir, ExtraCacheKey) is { } installation)
            SetInstalledTasks(installation);

        var failures = EvaluateMissing(manifests, results);
        cache.Save();

        return manifests.ConvertAll(manifest =>
            failures.TryGetValue(manifest, out var failure)
                ? MixFileText.Read(Root, manifest, failure)
                : MixFile.ReadEvaluation(Root, manifest, ParseJson(results[manifest]!))
        );
    }

    private static ConfigNode ParseJson(string line) => JsonParser.Parse(new SourceFile(MixFile.FileName, line));

    private string ReadExtraCacheKey()
    {
        // The script evaluates under the usual values of MIX_ENV anyway, so only another one changes the result.
        var mixEnv = context.GetVariable("MIX_ENV");
        var unusualMixEnv = mixEnv is "dev" or "test" or "prod" ? "" : mixEnv;

        // A version manager may choose another Elixir behind the same program.
        return unusualMixEnv + Root.ReadTextOrEmpty(new WorkspacePath(".tool-versions"));
    }

    private void SetInstalledTasks(string installation)
    {
        InstalledTasks = ParseJson(installation)["tasks"]!.Texts.ToHashSet();
    }

    /// <summary>Fills in the results that are null, and returns the reason for each manifest that failed.</summary>
    private Dictionary<WorkspacePath, string> EvaluateMissing(
        List<WorkspacePath> manifests,
        Dictionary<WorkspacePath, string?> results
    )
    {
        var failures = new Dictionary<WorkspacePath, string>();
        var pending = manifests.FindAll(manifest => results[manifest] is null);

        // Even if every manifest is cached, the script must run once if the installed tasks are not known. Evaluate
        // sets them.
        while (pending.Count > 0 || (InstalledTasks is null && failures.Count == 0))
        {
            var output = Evaluate(pending);
            if (output.Installation is null)
            {
                // Even the manifests with a cached result fail, since their tasks could not run.
                var failure =
                    "Elixir does not run, so the Mix projects count as affected, and their tasks fail. "
                    + output.Errors;
                return manifests.ToDictionary(manifest => manifest, _ => failure.Trim());
            }

            foreach (var (manifest, result) in pending.Zip(output.Results))
                results[manifest] = result;

            // The first manifest without a result has ended the process. The next process takes those after it.
            var finishedCount = output.Results.Count;
            if (finishedCount < pending.Count)
            {
                var culprit = pending[finishedCount];
                failures[culprit] =
                    $"{culprit}: Elixir ended while it was evaluating this file. {output.Errors}".Trim();
            }

            pending = [.. pending.Skip(finishedCount + 1)];
        }

        return failures;
    }

    private ScriptOutput Evaluate(List<WorkspacePath> manifests)
    {
        using var timing = context.Checkout.Timeline.Measure("evaluate Mix projects");
        context.Checkout.Notices.Debug($"evaluating {manifests.Count} mix.exs files");

        var startTime = FileStamp.Now;
        var output = RunScript(manifests);
        if (output.Installation is null)
            return output;

        SetInstalledTasks(output.Installation);
        CacheInstallation(output.Installation, startTime);
        foreach (var (manifest, result) in manifests.Zip(output.Results))
            CacheResult(Root.ToAbsolute(manifest), result, startTime);

        return output;
    }

    private ScriptOutput RunScript(List<WorkspacePath> manifests)
    {
        using var temporary = TemporaryFolder.Create();
        var script = Path.Join(temporary.Path, ScriptName);
        var listFile = Path.Join(temporary.Path, "list");
        File.WriteAllBytes(script, new EmbeddedFiles(typeof(MixReader)).ReadBytes(ScriptName));
        File.WriteAllText(listFile, string.Join('\0', manifests.Select(Root.ToAbsolute)));

        // With +fnu, Erlang takes file names as UTF-8 whatever the locale is.
        var erlangOptions = $"{context.GetVariable("ELIXIR_ERL_OPTIONS")} +fnu";
        var variables = context.Variables.WithChanges(("ELIXIR_ERL_OPTIONS", erlangOptions));
        try
        {
            return ScriptOutput.Parse(new Command([elixir, script, listFile], Root.Folder, variables).Capture());
        }
        catch (ProcessStartException error)
        {
            return new ScriptOutput(Installation: null, Results: [], error.Message);
        }
    }

    /// <summary>
    /// Caches the list of installed tasks until an archive, which is a globally installed Mix package, is added or
    /// removed.
    /// </summary>
    private void CacheInstallation(string installation, long startTime)
    {
        var archives = context.GetVariable("MIX_ARCHIVES")
            ?? Path.Join(context.GetVariable("MIX_HOME") ?? Path.Join(UserFolders.Home, ".mix"), "archives");
        var output = new ToolOutput(
            installation,
            Files: [archives + Path.DirectorySeparatorChar],
            Variables: ["MIX_HOME", "MIX_ARCHIVES", "MIX_PATH", "MIX_XDG"]
        );
        cache.Add(elixir, ExtraCacheKey, output, startTime);
    }

    private void CacheResult(string manifest, string result, long startTime)
    {
        var evaluation = ParseJson(result);
        var isRepeatable = evaluation["volatile"]?.Boolean == false;
        if (!isRepeatable)
        {
            context.Checkout.Notices.Debug(
                $"{Root.ToRelative(manifest)} is evaluated each time, "
                    + "since it starts a program or reads the whole environment"
            );
            return;
        }

        string[] filesRead = [.. evaluation["files"]!.Texts.Union([manifest])];
        cache.Add(
            manifest,
            ExtraCacheKey,
            new ToolOutput(result, filesRead, evaluation["variables"]!.Texts),
            startTime
        );
    }

    /// <summary>What one run of the script printed. Each of its lines is JSON.</summary>
    /// <param name="Installation">The first line, which lists the installed tasks. Null if Elixir did not run.</param>
    /// <param name="Results">One line for each manifest, as far as the script got.</param>
    /// <param name="Errors">The end of its error output.</param>
    private sealed record ScriptOutput(string? Installation, List<string> Results, string Errors)
    {
        public static ScriptOutput Parse(ProcessResult process)
        {
            var lines = Encoding
                .UTF8.GetString(process.Output.Span)
                .Split('\n')
                .Where(line => line.StartsWith(LinePrefix, StringComparison.Ordinal))
                .Select(line => line[LinePrefix.Length..])
                .ToList();
            var errors = string.Join('\n', process.Errors.Split('\n').TakeLast(ErrorLinesShown));
            return new ScriptOutput(lines.FirstOrDefault(), [.. lines.Skip(1)], errors);
        }
    }
}

using Pando.Ecosystems.DotNet.Workers;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// Evaluates projects in the worker, a separate process that hosts MSBuild, and keeps the results between commands. A
/// result is used again until something that shaped it changes, such as an imported file.
/// </summary>
internal sealed class EvaluationCache
{
    private const string StateFileName = "dotnet-projects";
    private const int FormatVersion = 1;

    /// <summary>Several are kept, so that switching between Debug and Release needs no new evaluation.</summary>
    private const int MaxEntriesPerProject = 6;

    private readonly DotNetContext _dotNet;
    private readonly string[] _extraProperties;
    private readonly EvaluationHasher _hasher;

    /// <summary>The latest evaluations of each project file, newest first.</summary>
    private readonly Dictionary<string, List<CachedEvaluation>> _entriesByProject = [];
    private bool _hasChanges;

    private EvaluationCache(DotNetContext dotNet, string[] extraProperties)
    {
        _dotNet = dotNet;
        _extraProperties = extraProperties;
        _hasher = new EvaluationHasher(dotNet.Checkout, dotNet.Variables, extraProperties);
    }

    private Checkout Checkout => _dotNet.Checkout;

    /// <summary>Opens the cache with what earlier commands saved.</summary>
    /// <param name="dotNet">What the .NET tasks share.</param>
    /// <param name="extraProperties">The properties that each evaluation must report beside the usual ones.</param>
    public static EvaluationCache Load(DotNetContext dotNet, string[] extraProperties)
    {
        var cache = new EvaluationCache(dotNet, extraProperties);

        // If no usable state was saved, the callback is not called and the cache stays empty.
        dotNet.Checkout.State.Read(StateFileName, FormatVersion, reader =>
        {
            cache.ReadState(reader);
            return cache;
        });
        return cache;
    }

    /// <summary>Answers each query from the cache, or else from the worker.</summary>
    /// <param name="queries">At most one for each project. Either all are with packages, or none is.</param>
    /// <param name="projectSdk">The SDK that the projects use.</param>
    /// <param name="workerSdk">The SDK whose MSBuild evaluates them.</param>
    /// <returns>The results, by the full paths of their projects.</returns>
    public Dictionary<string, CachedEvaluation> Evaluate(
        IReadOnlyList<EvaluationQuery> queries,
        Sdk projectSdk,
        Sdk workerSdk
    )
    {
        var results = new Dictionary<string, CachedEvaluation>();
        var misses = new Dictionary<string, EvaluationQuery>();
        foreach (var query in queries)
        {
            if (FindCurrentEntry(query, projectSdk) is { } entry)
                results[query.Project] = entry;
            else
                misses[query.Project] = query;
        }

        if (misses.Count == 0)
            return results;

        var andPackages = queries[0].WithPackages ? " and their packages" : "";
        Checkout.Notices.Debug(
            $"evaluating {misses.Count} .NET project files{andPackages} with SDK {workerSdk.Version}"
        );
        var startTime = FileStamp.Now;
        var evaluations = Checkout.Timeline.Measure("evaluate .NET projects", () =>
            EvaluateInWorker([.. misses.Values], workerSdk)
        );

        // Files may have changed while MSBuild ran, so the hasher must look at them again.
        _hasher.Reset();
        foreach (var evaluation in evaluations)
        {
            var query = misses[evaluation.Project];
            var queryHash = EvaluationHasher.HashQuery(query);
            var entry = new CachedEvaluation(evaluation, queryHash, _hasher.ComputeKey(evaluation, query, projectSdk));
            results[evaluation.Project] = entry;

            // A transient error may go away by itself, so it is not stored. And if a file was saved while MSBuild ran,
            // the key may describe other content than MSBuild read.
            if (!evaluation.IsTransient && !HasInputChangedSince(evaluation, startTime))
                Store(entry);
        }

        return results;
    }

    /// <summary>Writes the cache to disk, if any evaluation was added.</summary>
    public void Save()
    {
        if (_hasChanges)
            Checkout.State.Write(StateFileName, FormatVersion, WriteState);
    }

    private void ReadState(BinaryReader reader)
    {
        // Another build of the worker might have answered differently.
        if (reader.ReadDigest() != WorkerFiles.Hash)
            return;

        _dotNet.Variables.NamesReadBySdk.UnionWith(reader.ReadTexts());
        foreach (var entry in reader.ReadAll(() => CachedEvaluation.Read(reader)))
            GetEntries(entry.Evaluation.Project).Add(entry);
    }

    private void WriteState(BinaryWriter writer)
    {
        writer.Write(WorkerFiles.Hash);
        writer.WriteTexts(_dotNet.Variables.NamesReadBySdk);

        var entriesOfExistingProjects = _entriesByProject
            .Where(project => _hasher.GetStamp(project.Key).Exists)
            .SelectMany(project => project.Value)
            .ToList();
        writer.WriteAll(entriesOfExistingProjects, entry => entry.Write(writer));
    }

    private List<CachedEvaluation> GetEntries(string project)
    {
        if (!_entriesByProject.TryGetValue(project, out var entries))
        {
            entries = [];
            _entriesByProject[project] = entries;
        }

        return entries;
    }

    private CachedEvaluation? FindCurrentEntry(EvaluationQuery query, Sdk sdk)
    {
        var queryHash = EvaluationHasher.HashQuery(query);
        return GetEntries(query.Project)
            .Find(entry =>
                entry.QueryHash == queryHash && entry.Key == _hasher.ComputeKey(entry.Evaluation, query, sdk)
            );
    }

    private void Store(CachedEvaluation entry)
    {
        var project = entry.Evaluation.Project;
        _entriesByProject[project] = [.. GetEntries(project).Prepend(entry).Take(MaxEntriesPerProject)];
        _hasChanges = true;
    }

    private bool HasInputChangedSince(Evaluation evaluation, long startTime)
    {
        foreach (var path in evaluation.Imports.Concat(evaluation.RestoredImports).Concat(evaluation.ProbedPaths))
        {
            // A timestamp in the future does not come from a save during the evaluation.
            var stamp = _hasher.GetStamp(path);
            if (stamp.IsFile && stamp.Changed > startTime && stamp.Changed <= FileStamp.Now)
                return true;
        }

        return false;
    }

    private List<Evaluation> EvaluateInWorker(List<EvaluationQuery> queries, Sdk workerSdk)
    {
        var evaluations = new List<Evaluation>();
        var error = "";
        void HandleReply(Message reply)
        {
            if (reply is EvaluationReply evaluated)
                evaluations.Add(evaluated.Evaluation);
            else if (reply is SdkPropertiesReply sdkNames)
                _dotNet.Variables.NamesReadBySdk.UnionWith(sdkNames.Names);
            else
                error = ((LogReply)reply).Text;
        }

        var worker = _dotNet.Workers.GetOrStart(workerSdk, queries.Count);
        if (!worker.Send(id => new EvaluateRequest(id, queries, _extraProperties), HandleReply))
            throw new UsageException($"the .NET projects cannot be read with SDK {workerSdk.Version}: {error}");

        return evaluations;
    }
}

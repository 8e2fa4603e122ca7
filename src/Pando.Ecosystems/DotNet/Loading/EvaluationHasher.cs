using Pando.Ecosystems.DotNet.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>Hashes everything that can change an evaluation. It looks at each file once, for all projects.</summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="variables">The environment variables.</param>
/// <param name="extraProperties">The properties that each evaluation reports beside the usual ones.</param>
internal sealed class EvaluationHasher(Checkout checkout, BuildVariables variables, string[] extraProperties)
{
    private readonly Dictionary<string, Digest> _contentHashes = [];
    private readonly Dictionary<string, FileStamp> _stamps = [];

    /// <summary>A cheap hash of the query's settings alone, which reads no file.</summary>
    public static Digest HashQuery(EvaluationQuery query)
    {
        var namesAndValues = query.Properties.SelectMany(property => new[] { property.Key, property.Value });
        return Digest.Compute(namesAndValues.Append($"{query.WithPackages}"));
    }

    /// <summary>
    /// Hashes the present state of all that an evaluation depended on: the SDK, properties, environment variables and
    /// files. The evaluation is valid for as long as this stays the same.
    /// </summary>
    public Digest ComputeKey(Evaluation evaluation, EvaluationQuery query, Sdk sdk)
    {
        using var key = new DigestWriter();
        key.Add(sdk.Folder).Add(Digest.Compute(extraProperties));
        foreach (var (name, value) in query.Properties.Concat(variables.GetVariablesReadBy(evaluation)))
            key.Add(name).Add(value);

        AddImports(key, evaluation);
        AddProbedPaths(key, evaluation);
        AddSearchMatches(key, evaluation);
        return key.Finish();
    }

    public FileStamp GetStamp(string path)
    {
        if (!_stamps.TryGetValue(path, out var stamp))
        {
            stamp = FileStamp.ReadTarget(path);
            _stamps[path] = stamp;
        }

        return stamp;
    }

    /// <summary>Forgets what it knows of the files, so that it looks at each one again.</summary>
    public void Reset()
    {
        _contentHashes.Clear();
        _stamps.Clear();
    }

    private void AddImports(DigestWriter key, Evaluation evaluation)
    {
        // A global.json also pins the versions of the project SDKs that come from NuGet.
        var globalJsonPaths = ImplicitFiles.GetPathsAbove(evaluation.Project, "global.json");
        foreach (var file in evaluation.Imports.Concat(evaluation.RestoredImports).Concat(globalJsonPaths))
            key.Add(file).Add(GetStamp(file).IsFile ? HashContent(file) : default);
    }

    /// <summary>Adds whether each path that the project tests for exists, unless it is in a build folder.</summary>
    private void AddProbedPaths(DigestWriter key, Evaluation evaluation)
    {
        var buildFolders = evaluation.BuildFolders.ToList();
        bool IsSourcePath(string path) => !buildFolders.Exists(folder => FullPaths.IsAtOrUnder(path, folder));

        foreach (var path in evaluation.ProbedPaths.Where(IsSourcePath))
            key.Add(GetStamp(path).Exists ? path : "");
    }

    /// <summary>Adds the files that the wildcards in its imports and project references match.</summary>
    private void AddSearchMatches(DigestWriter key, Evaluation evaluation)
    {
        var root = checkout.Root;
        var globSets = evaluation.SearchPatterns.Select(pattern => MSBuildGlobs.Parse(root, [pattern]));
        foreach (var match in GlobSet.Find(root, [.. globSets]).Order())
            key.Add(match.Value);
    }

    /// <summary>Hashes a file once. One that cannot be read gets the default hash.</summary>
    private Digest HashContent(string path)
    {
        if (_contentHashes.TryGetValue(path, out var hash))
            return hash;

        Disk.Try(() =>
        {
            hash = checkout.Digests.GetTargetState(checkout.Root.ToRelative(path)).Digest;
        });
        _contentHashes[path] = hash;
        return hash;
    }
}

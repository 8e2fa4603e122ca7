using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Workers;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <param name="Evaluation">The answer.</param>
/// <param name="Query">A hash of what was asked.</param>
/// <param name="Key">A hash of all that can change the answer.</param>
internal sealed record EvaluatedProject(Evaluation Evaluation, Digest Query, Digest Key);

/// <summary>Evaluates projects in the worker, and remembers each answer until something that shaped it changes.</summary>
internal sealed class EvaluationCache
{
    private const string StateName = "dotnet-projects";
    private const int Version = 1;
    private const int Variants = 6;
    private readonly Checkout _checkout;
    private readonly BuildWorkers _workers;
    private readonly BuildVariables _variables;
    private readonly string[] _alsoWanted;

    /// <summary>The last few answers for each project, newest first, so that going between Debug and Release costs nothing.</summary>
    private readonly Dictionary<string, List<EvaluatedProject>> _known = [];
    private readonly Dictionary<string, FileState> _files = [];
    private readonly Dictionary<string, FileStamp> _stamps = [];
    private bool _changed;

    public EvaluationCache(Checkout checkout, BuildWorkers workers, BuildVariables variables, string[] alsoWanted)
    {
        _checkout = checkout;
        _workers = workers;
        _variables = variables;
        _alsoWanted = alsoWanted;
        checkout.State.Read(StateName, Version, reader =>
        {
            if (reader.ReadDigest() != BuildWorkers.Identity)
                return null!;
            variables.SdkNames.UnionWith(reader.ReadTexts());
            foreach (
                var known in reader.ReadAll(() =>
                    new EvaluatedProject(Evaluation.Read(reader), reader.ReadDigest(), reader.ReadDigest())
                )
            )
            {
                VariantsOf(known.Evaluation.Project).Add(known);
            }
            return _known;
        });
    }

    /// <summary>The answers, by the full paths of their projects.</summary>
    /// <param name="queries">At most one for each project.</param>
    /// <param name="sdk">The SDK that they use.</param>
    /// <param name="host">The SDK whose MSBuild evaluates them.</param>
    public Dictionary<string, EvaluatedProject> Of(IReadOnlyList<EvaluationQuery> queries, Sdk sdk, Sdk host)
    {
        var found = new Dictionary<string, EvaluatedProject>();
        var stale = new Dictionary<string, EvaluationQuery>();
        foreach (var query in queries)
        {
            var asked = Hash(query);
            var current = VariantsOf(query.Project)
                .Find(known => known.Query == asked && Key(known.Evaluation, query, sdk) == known.Key);
            if (current is null)
                stale[query.Project] = query;
            else
                found[query.Project] = current;
        }

        if (stale.Count == 0)
            return found;

        var how = queries[0].WithPackages ? " and their packages" : "";
        _checkout.Notices.Debug($"evaluating {stale.Count} .NET project files{how} with SDK {host.Version}");
        var started = FileStamp.Now;
        var answers = _checkout.Timeline.Measure("evaluate .NET projects", () => Ask([.. stale.Values], host));
        _files.Clear();
        _stamps.Clear();
        foreach (var evaluation in answers)
        {
            var query = stale[evaluation.Project];
            var evaluated = new EvaluatedProject(evaluation, Hash(query), Key(evaluation, query, sdk));
            found[evaluation.Project] = evaluated;

            // A file saved while MSBuild was reading may not be the one that it read.
            if (
                evaluation.IsTransient
                || evaluation
                    .Imports.Concat(evaluation.RestoredImports)
                    .Concat(evaluation.Probes)
                    .Any(path =>
                        Stamp(path) is { IsFile: true } stamp
                        && stamp.Changed > started
                        && stamp.Changed <= FileStamp.Now
                    )
            )
            {
                continue;
            }
            _known[evaluation.Project] = [.. VariantsOf(evaluation.Project).Prepend(evaluated).Take(Variants)];
            _changed = true;
        }

        return found;
    }

    public void Save()
    {
        if (!_changed)
            return;
        _checkout.State.Write(StateName, Version, writer =>
        {
            writer.Write(BuildWorkers.Identity);
            writer.WriteTexts(_variables.SdkNames);
            writer.WriteAll(
                [.. _known.Where(project => Stamp(project.Key).Exists).SelectMany(project => project.Value)],
                known =>
                {
                    known.Evaluation.Write(writer);
                    writer.Write(known.Query);
                    writer.Write(known.Key);
                }
            );
        });
    }

    private static Digest Hash(EvaluationQuery query) =>
        Digest.Of(query.Properties.SelectMany(pair => new[] { pair.Key, pair.Value }).Append($"{query.WithPackages}"));

    private List<Evaluation> Ask(List<EvaluationQuery> queries, Sdk host)
    {
        var answers = new List<Evaluation>();
        var failure = "";
        var succeeded = _workers
            .For(host, queries.Count)
            .Ask(
                id => new EvaluateRequest(id, queries, _alsoWanted),
                reply =>
                {
                    if (reply is MSBuild.Protocol.EvaluatedProject evaluated)
                        answers.Add(evaluated.Evaluation);
                    else if (reply is SdkNames names)
                        _variables.SdkNames.UnionWith(names.Names);
                    else
                        failure = ((Logged)reply).Text;
                }
            );
        return succeeded
            ? answers
            : throw new UsageException($"the .NET projects cannot be read with SDK {host.Version}: {failure}");
    }

    private List<EvaluatedProject> VariantsOf(string project) =>
        _known.TryGetValue(project, out var variants) ? variants : _known[project] = [];

    private Digest Key(Evaluation evaluation, EvaluationQuery query, Sdk sdk)
    {
        var root = _checkout.Root;
        using var key = new DigestWriter();
        key.Add(sdk.Folder).Add(Digest.Of(_alsoWanted));
        foreach (var (name, value) in query.Properties.Concat(_variables.SetFor(evaluation)))
            key.Add(name).Add(value);

        // global.json also pins the versions of the SDKs that come from NuGet.
        foreach (
            var import in evaluation
                .Imports.Concat(evaluation.RestoredImports)
                .Concat(ImplicitFiles.Above(evaluation.Project, "global.json"))
        )
        {
            key.Add(import).Add(Stamp(import).IsFile ? Content(import) : default);
        }
        var scratch = evaluation.ScratchFolders.ToList();
        foreach (
            var probe in evaluation.Probes.Where(probe =>
                !scratch.Exists(folder => ImplicitFiles.IsUnder(probe, folder))
            )
        )
        {
            key.Add(Stamp(probe).Exists ? probe : "");
        }
        foreach (
            var match in GlobSet
                .Find(root, [.. evaluation.Searches.Select(search => DotNetInputs.ToGlobs(root, [search]))])
                .Order()
        )
        {
            key.Add(match.Value);
        }
        return key.Finish();
    }

    private FileStamp Stamp(string path) =>
        _stamps.TryGetValue(path, out var stamp) ? stamp : _stamps[path] = FileStamp.Following(path);

    private Digest Content(string path)
    {
        if (!_files.TryGetValue(path, out var file))
        {
            Disk.Try(() => file = _checkout.Digests.Following(_checkout.Root.Relative(path)));
            _files[path] = file;
        }

        return file.Digest;
    }
}

using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>An evaluation, and a hash of all that can change it.</summary>
internal sealed record Evaluated(Evaluation Evaluation, Digest Key);

/// <summary>Evaluates projects in the worker, and remembers each answer until something that shaped it changes.</summary>
internal sealed class Evaluations
{
    private const string StateName = "dotnet-projects";
    private const int Version = 1;
    private const int Variants = 3;
    private readonly Checkout _checkout;
    private readonly Workers _workers;
    private readonly BuildVariables _variables;
    private readonly IReadOnlyDictionary<string, string> _properties;
    private readonly string[] _alsoWanted;

    /// <summary>The last few answers for each project, newest first, so that going between Debug and Release costs nothing.</summary>
    private readonly Dictionary<string, List<Evaluated>> _known = [];
    private readonly Dictionary<string, FileState> _files = [];
    private readonly Dictionary<string, FileStamp> _stamps = [];
    private bool _changed;

    public Evaluations(Checkout checkout, Workers workers, BuildVariables variables, IReadOnlyDictionary<string, string> properties, string[] alsoWanted)
    {
        (_checkout, _workers, _variables, _properties, _alsoWanted) = (checkout, workers, variables, properties, alsoWanted);
        checkout.State.Read(StateName, Version, reader =>
        {
            if (reader.ReadDigest() != Workers.Identity)
                return null!;
            variables.SdkNames.UnionWith(reader.ReadTexts());
            foreach (var known in reader.ReadAll(() => new Evaluated(Evaluation.Read(reader), reader.ReadDigest())))
                VariantsOf(known.Evaluation.Project).Add(known);
            return _known;
        });
    }

    /// <param name="projects">Full paths.</param>
    /// <param name="sdk">The SDK that they use.</param>
    /// <param name="host">The SDK whose MSBuild evaluates them.</param>
    public List<Evaluated> Of(IReadOnlyList<string> projects, Sdk sdk, Sdk host)
    {
        var found = projects.Select(project => VariantsOf(project).Find(known => Key(known.Evaluation, sdk) == known.Key)).OfType<Evaluated>().ToList();
        var stale = projects.Except(found.Select(known => known.Evaluation.Project)).ToList();
        if (stale.Count == 0)
            return found;

        _checkout.Notices.Debug($"evaluating {stale.Count} .NET project files with SDK {host.Version}");
        var started = FileStamp.Now;
        var answers = _checkout.Timeline.Measure("evaluate .NET projects", () => Ask(stale, host));
        _files.Clear();
        _stamps.Clear();
        foreach (var evaluation in answers)
        {
            var evaluated = new Evaluated(evaluation, Key(evaluation, sdk));
            found.Add(evaluated);

            // A file saved while MSBuild was reading may not be the one that it read.
            if (evaluation.IsTransient || evaluation.Imports.Concat(evaluation.Probes).Any(path => Stamp(path) is { IsFile: true } stamp && stamp.Changed > started && stamp.Changed <= FileStamp.Now))
                continue;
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
            writer.Write(Workers.Identity);
            writer.WriteTexts(_variables.SdkNames);
            writer.WriteAll([.. _known.Where(project => Stamp(project.Key).Exists).SelectMany(project => project.Value)], known =>
            {
                known.Evaluation.Write(writer);
                writer.Write(known.Key);
            });
        });
    }

    private List<Evaluation> Ask(List<string> projects, Sdk host)
    {
        var answers = new List<Evaluation>();
        var failure = "";
        var succeeded = _workers.For(host, projects.Count).Ask(id => new EvaluateRequest(id, projects, _properties, _alsoWanted), reply =>
        {
            if (reply is MSBuild.Protocol.Evaluated evaluated)
                answers.Add(evaluated.Evaluation);
            else if (reply is SdkNames names)
                _variables.SdkNames.UnionWith(names.Names);
            else
                failure = ((Logged)reply).Text;
        });
        return succeeded ? answers : throw new UsageException($"the .NET projects cannot be read with SDK {host.Version}: {failure}");
    }

    private List<Evaluated> VariantsOf(string project) => _known.TryGetValue(project, out var variants) ? variants : _known[project] = [];

    private Digest Key(Evaluation evaluation, Sdk sdk)
    {
        var root = _checkout.Root;
        using var key = new DigestWriter();
        key.Add(sdk.Folder).Add(Digest.Of(_alsoWanted));
        foreach (var (name, value) in _properties.Concat(_variables.SetFor(evaluation.Names)))
            key.Add(name).Add(value);

        // global.json also pins the versions of the SDKs that come from NuGet.
        foreach (var import in evaluation.Imports.Concat(Lookups.Above(evaluation.Project, "global.json")))
            key.Add(import).Add(Stamp(import).IsFile ? Content(import) : default);
        var scratch = evaluation.ScratchFolders.ToList();
        foreach (var probe in evaluation.Probes.Where(probe => !scratch.Exists(folder => Lookups.IsUnder(probe, folder))))
            key.Add(Stamp(probe).Exists ? probe : "");
        foreach (var match in GlobSet.Find(root, [.. evaluation.Searches.Select(search => DotNetReach.ToGlobs(root, [search]))]).Order())
            key.Add(match.Value);
        return key.Finish();
    }

    private FileStamp Stamp(string path) => _stamps.TryGetValue(path, out var stamp) ? stamp : _stamps[path] = FileStamp.Following(path);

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

using System.Diagnostics;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching.Observed;

/// <summary>Observes one run of a task, and turns what was seen into inputs and outputs.</summary>
internal sealed class TaskObserver(RunCache cache, TaskOutputs outputs, TaskKey key)
{
    private readonly ObservationServices _services = cache.Observation;
    private readonly IKnownTool? _tool = outputs.Task.Definition.Action?.GetKnownTool();
    private readonly PathPlaces _places = PathPlaces.Create(cache, outputs.Task.Call);

    private readonly long _startTime = Stopwatch.GetTimestamp();

    /// <summary>
    /// The inputs of the run that a build tool is to build on. The tool may skip the steps that read them, so they
    /// stay inputs.
    /// </summary>
    private IReadOnlyList<ObservedInput> _earlierInputs = [];

    /// <summary>Whether <see cref="TryBuildOnLastRun"/> has let the tool keep its earlier outputs.</summary>
    public bool BuildsOnLastRun { get; private set; }

    public Observation Start(Action<string> onInterference) =>
        new(OnChanging, _tool) { OnInterference = onInterference };

    /// <summary>
    /// Returns whether a build tool may keep its earlier outputs. It may if their run was observed, and all that it
    /// read is unchanged, since the tool does not know those files.
    /// </summary>
    public bool TryBuildOnLastRun()
    {
        if (
            outputs.LastRecord is not { } record
            || cache.Store.FindEntry(record.EntryKey)?.Observation is not { } earlier
        )
        {
            return false;
        }

        // After a run that was not stored, the record still names the entry of an older one.
        Digest[] slots = [record.Key, TaskKey.AddCheckoutPath(record.Key, cache.Workspace.Checkout.Root)];
        var isOfLastRun = slots.Any(slot =>
            record.EntryKey == slot || record.EntryKey == EntrySlot.GetKey(slot, earlier.Hash)
        );
        if (!isOfLastRun || _services.Reader.Read(earlier.Paths, outputs)?.Hash != earlier.Hash)
            return false;

        _earlierInputs = earlier.Paths.Inputs!;
        BuildsOnLastRun = true;
        return true;
    }

    /// <exception cref="IOException">One of the files cannot be read.</exception>
    public ObservedRun Analyze(Observation observation, bool isBatch)
    {
        var checkout = cache.Workspace.Checkout;
        var filter = new UseFilter(cache.Workspace, outputs, _places, _services.Caches, _tool) { IsBatch = isBatch };
        filter.Sort(observation.Finish());

        var writes = new WriteAnalysis(checkout, outputs, _services.Generated) { BuildsOnLastRun = BuildsOnLastRun };
        writes.Analyze(filter.InWorkspace);
        var reads = new ReadAnalysis(outputs, new KeyedFiles(cache, outputs.Task, key), writes, _services.Listings)
        {
            IsWrittenAlongside = path => _services.Generated.IsWrittenAlongside(path, outputs.Task, _startTime),
        };
        reads.Analyze(filter.InWorkspace);
        var outside = new OutsideAnalysis(checkout, outputs, _places, _services.Caches);
        outside.AddPaths(filter.Outside);
        outside.AddGitFiles(filter.GitFiles);

        List<SeenInput> seenInputs = [.. reads.Inputs, .. outside.Inputs];
        var paths = PathSet.Create([
            .. seenInputs.Select(seen => seen.Input),
            .. writes.Inputs,
            .. reads.OwnListings,
            .. outside.UncheckedInputs,
            .. _earlierInputs,
        ]);

        // The files are compared after they have been hashed, so that no change can fall between the two.
        var state = _services.Reader.Read(paths, outputs)!;
        var changedInput = seenInputs.Find(HasChanged)?.Input ?? FindInputOfOtherKind(paths, state);
        var whyIncomplete = ExplainWhyIncomplete(observation);
        var inputs = new EntryObservation(paths, state.Hash, IsComplete: whyIncomplete is null);
        return new ObservedRun(inputs, state.Parts, writes.Outputs)
        {
            WhyUntrusted = writes.Problem ?? DescribeChange(changedInput),
            WhyIncomplete = whyIncomplete,
            WhyUnrestorable = DescribeOutsideWrite(outside.ChangedPath),
        };
    }

    private static string? ExplainWhyIncomplete(Observation observation)
    {
        if (observation.WhyIncomplete is { } reason)
            return $"it could not be observed: {reason}";
        if (observation.ForeignServer is { } server)
            return $"it connected to the socket {server}, which none of its own processes opened";
        return null;
    }

    private string? DescribeChange(ObservedInput? input) =>
        input is null ? null : $"{input.Name} changed while it ran. {LeaveOutAdvice.ForInput(input, outputs)}";

    private string? DescribeOutsideWrite(string? fullPath)
    {
        if (fullPath is null)
            return null;

        var isInGit = _places.Find(fullPath) == PathPlace.Workspace;
        var pattern = isInGit ? "!//.git/**" : $"!{fullPath}";
        var place = isInGit ? "among git's own files" : "outside the workspace";
        return $"it wrote {fullPath}, which is {place}. If that file does not matter, add '{pattern}' to its outputs";
    }

    private bool OnChanging(ObservedPath seen)
    {
        if (_places.Find(seen.FullPath) != PathPlace.Workspace)
            return false;

        var path = _places.ToWorkspacePath(seen.FullPath);
        if (_services.Caches.Contains(path))
            return false;

        // To make a folder, a program may first try to make each one above it.
        if (seen.Before.Kind != FileKind.Folder)
            _services.Generated.OnWriting(outputs.Task, path, isNew: !seen.Before.Exists);
        return !outputs.IsOutput(path);
    }

    private ObservedInput? FindInputOfOtherKind(PathSet paths, ObservedState state) =>
        state.HasSameKinds
            ? null
            : paths.Inputs!.FirstOrDefault(input => _services.Reader.Read(input, outputs).Kind != input.Kind);

    private bool HasChanged(SeenInput seen)
    {
        var (input, path) = seen;
        if (input.Kind == InputKind.Listing)
        {
            return _services.Listings.Hash(input, path.Entries!, outputs)
                != _services.Reader.Read(input, outputs).Digest;
        }
        if (input.Kind is not (InputKind.File or InputKind.Link))
            return false;

        var before = new FileState(path.Before, Digest: default);
        var now = new FileState(FileStamp.Read(path.FullPath), Digest: default);
        return before.WithoutIncidentalChanges() != now.WithoutIncidentalChanges();
    }
}

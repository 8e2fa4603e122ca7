using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// Decides whether a tool that compares timestamps, such as MSBuild, can safely build on its earlier outputs. For that
/// it saves what each build was made from. A "watched" file is an input whose timestamp the tool compares.
/// </summary>
internal sealed class IncrementalBuildCheck(Checkout checkout, TaskOutputs outputs, IToolOutputs tool)
{
    private const int Version = 1;
    private const int FileNameLength = 32;

    private string StateName =>
        $"builds/{Digest.Compute(RunRecords.GetRecordName(outputs.Task)).ToString()[..FileNameLength]}";

    /// <summary>Saves what the outputs on disk were made from.</summary>
    public void SaveInputs(TaskKey key)
    {
        checkout.State.Write(StateName, Version, writer =>
        {
            writer.Write(key.Hash);
            writer.Write(HashUnwatchedParts(key));
            writer.WriteAll(GetWatchedFiles(key), file => writer.Write(file.State.Digest));
        });
    }

    /// <summary>
    /// Whether the tool can be trusted to notice all that has changed since the last build. That holds if the outputs
    /// are as that build left them, only dependencies and watched files have changed, and each changed file is newer
    /// than all the outputs. It is false in a forced run.
    /// </summary>
    public bool TimestampsShowEveryChange(TaskKey key)
    {
        var record = outputs.LastRecord;
        var previousHashes = checkout.State.Read(StateName, Version, reader => ReadWatchedHashes(reader, key));
        if (record is null || previousHashes is null || outputs.Task.Call.IsForced)
            return false;

        var newestOutput = 0L;
        foreach (var output in record.Outputs)
        {
            var current = checkout.Digests.GetState(output.Path);
            if (!output.Matches(current))
                return false;
            newestOutput = Math.Max(newestOutput, current.Stamp.Modified);
        }

        // An output with a timestamp in the future would hide every change.
        if (newestOutput > FileStamp.Now)
            return false;

        // The two lists line up: the files' names are among the unwatched parts, which have not changed.
        foreach (var (file, previousHash) in GetWatchedFiles(key).Zip(previousHashes))
        {
            var hasChanged = file.State.Digest != previousHash;
            if (hasChanged && file.State.Stamp.Modified <= newestOutput)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Returns the saved hashes of the watched files. Null if they are of another build than the recorded one, or if
    /// something has changed that the tool would not notice.
    /// </summary>
    private Digest[]? ReadWatchedHashes(BinaryReader reader, TaskKey key)
    {
        var savedKey = reader.ReadDigest();
        if (savedKey != outputs.LastRecord?.Key)
            return null;

        var savedUnwatchedParts = reader.ReadDigest();
        if (savedUnwatchedParts != HashUnwatchedParts(key))
            return null;

        return reader.ReadAll(reader.ReadDigest);
    }

    private List<FileSnapshot> GetWatchedFiles(TaskKey key) =>
        key.Files.FindAll(file => tool.TracksTimestampOf(file.Path));

    /// <summary>
    /// Hashes everything in which the tool would not notice a change. That is the checkout's path and the whole key,
    /// except for the content of dependencies and of watched files. Their names still count.
    /// </summary>
    private Digest HashUnwatchedParts(TaskKey key)
    {
        var parts = new KeyParts();
        parts.AddPlain(KeyPartKind.Setting, "root", checkout.Root.Folder);
        parts.AddRange(key.Parts.Select(part => IsWatched(part) ? part with { ValueHash = default } : part));
        return parts.ComputeHash();
    }

    private bool IsWatched(KeyPart part) =>
        part.Kind == KeyPartKind.Dependency
        || (part.Kind == KeyPartKind.File && tool.TracksTimestampOf(new WorkspacePath(part.Name)));
}

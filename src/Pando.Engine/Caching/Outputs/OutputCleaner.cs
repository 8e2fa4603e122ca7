using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>Clears the way for a run, so that it leaves what it would leave in a fresh checkout.</summary>
internal sealed class OutputCleaner(Workspace workspace, TaskOutputs files)
{
    private const int Version = 1;
    private readonly Checkout _checkout = workspace.Checkout;

    private string StateName => $"builds/{Digest.Of(RunRecords.NameOf(files.Task)).ToString()[..32]}";

    /// <summary>Deletes what earlier runs left under the declared outputs, which would otherwise be stored as this run's.</summary>
    public void ClearDeclared()
    {
        var stale = files
            .FindDeclared()
            .FindAll(path =>
                !_checkout.Sources.Listing.IsTracked(path)
                && files.Task.Requirements.Outputs?.Area.Matches(path) != true
                && files.IsDisposable(path)
            );
        stale.ForEach(files.Delete);
        files.ForgetObstacles();
        if (files.Declared.IsEmpty)
            return;

        // An incremental compiler believes its record of earlier work, and would not write again what has been deleted.
        var project = files.Task.Project;
        var others = workspace
            .Inputs.Of(project)
            .ProjectOutputs.Where(set => !ReferenceEquals(set, files.Declared))
            .ToList();
        bool IsOwn(WorkspacePath folder) => !workspace.Inputs.IsNotOwn(project, folder);
        foreach (
            var notes in workspace.Ecosystems.SelectMany(ecosystem =>
                ecosystem.FindIncrementalState(project.Folder, IsOwn)
            )
        )
        {
            if (_checkout.Sources.IsIgnored(notes) && !others.Exists(set => set.Matches(notes)))
                Disk.Delete(_checkout.Root.Absolute(notes));
        }
    }

    /// <summary>
    /// An incremental build tool trusts timestamps, and pando trusts content. The tool keeps its earlier outputs only
    /// where their dates tell it the truth; otherwise they are deleted, and it starts afresh.
    /// </summary>
    public void ClearMisleading(IToolOutputs tool, TaskKey? key)
    {
        var recorded = files.Record?.Outputs ?? [];
        var isHonest = tool.IsIncremental && key is not null && DatesTellTheTruth(tool, key);
        var reported = isHonest ? [] : (tool.Reported() ?? []).Concat(tool.Essential()).ToHashSet();
        var doomed = recorded
            .Where(output => !isHonest || output.Traits.HasFlag(OutputTraits.CopyOfInput))
            .Select(output => output.Path)
            .Union(reported);
        foreach (
            var path in doomed
                .Where(path =>
                    tool.Area.Matches(path)
                    && !_checkout.Sources.Listing.IsTracked(path)
                    && files.IsDisposable(path, reported.Contains(path))
                )
                .ToList()
        )
        {
            Disk.Delete(_checkout.Root.Absolute(path));
        }
    }

    /// <summary>Notes what the tool's present outputs were made from.</summary>
    public void Note(IToolOutputs tool, TaskKey key) => _checkout.State.Write(StateName, Version, writer =>
        {
            writer.Write(key.Hash);
            writer.Write(Unnoticed(tool, key));
            writer.WriteAll(key.Files.FindAll(file => tool.Notices(file.Path)), file =>
                writer.Write(file.State.Digest)
            );
        });

    /// <summary>A hash of all that the tool would not notice a change in: everything but its dependencies, and the content of its sources.</summary>
    private Digest Unnoticed(IToolOutputs tool, TaskKey key)
    {
        var parts = new KeyParts();
        parts.AddPlain(PartKind.Setting, "root", _checkout.Root.Folder);
        parts.AddRange(
            key.Parts.Select(part =>
                part.Kind == PartKind.Dependency || (part.Kind == PartKind.File && tool.Notices(new(part.Name)))
                    ? part with
                    {
                        Value = default,
                    }
                    : part
            )
        );
        return parts.Hash();
    }

    private bool DatesTellTheTruth(IToolOutputs tool, TaskKey key)
    {
        var record = files.Record;
        var earlier = _checkout.State.Read(StateName, Version, reader =>
            reader.ReadDigest() == record?.Key && reader.ReadDigest() == Unnoticed(tool, key)
                ? reader.ReadAll(reader.ReadDigest)
                : null!
        );
        if (record is null || earlier is null || files.Task.Call.Force)
            return false;

        var newest = 0L;
        foreach (var output in record.Outputs)
        {
            var now = _checkout.Digests.Of(output.Path);
            if (!output.Is(now))
                return false;
            newest = Math.Max(newest, now.Stamp.Modified);
        }

        return newest <= FileStamp.Now
            && key.Files.Where(file => tool.Notices(file.Path))
                .Zip(earlier)
                .All(source =>
                    source.First.State.Digest == source.Second || source.First.State.Stamp.Modified > newest
                );
    }
}

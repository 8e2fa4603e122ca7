using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

/// <summary>Tests of what the cache remembers in a checkout's <c>.pando/</c> folder.</summary>
public class CheckoutStateTests
{
    private static readonly TaskId Build = new("lib", "build");

    private readonly FakeRepo _repo = new("lib:");

    private StateFolder State => new(_repo.Disk.Root, _repo.Disk.CreateNotices());

    [Fact]
    public void A_run_record_is_read_back_unless_its_file_is_damaged()
    {
        var task = _repo.Plan("build").Single();
        var output = new OutputFile(
            new("lib/out"),
            FileKind.File,
            Digest.Compute("out"),
            Traits: OutputTraits.Preexisting
        );
        var record = new RunRecord(
            Build,
            Digest.Compute("key"),
            Digest.Compute("entry"),
            TimeSpan.FromSeconds(2),
            [output]
        );
        var records = RunRecords.Load(State);
        records.Set(task, record);
        records.Save();

        var saved = RunRecords.Load(State).Find(task)!;
        Assert.Equal([output], saved.Outputs);
        Assert.Equal(record, saved with { Outputs = record.Outputs });

        _repo.Write(".pando/runs", "damaged");
        Assert.Null(RunRecords.Load(State).Find(task));
    }

    [Fact]
    public void A_last_run_is_read_back_until_it_is_forgotten()
    {
        KeyPart[] parts = [new(KeyPartKind.File, "lib/a.txt", Digest.Compute("one"))];
        var run = new LastRun(Digest.Compute("id"), DateTime.UnixEpoch, TimeSpan.FromSeconds(2), parts);
        var lastRuns = new LastRuns(State);
        lastRuns.Write(Build, run);

        var saved = lastRuns.Read(Build)!;
        Assert.Equal(parts, saved.Parts);
        Assert.Equal(run, saved with { Parts = parts });

        lastRuns.Forget(Build);
        Assert.Null(lastRuns.Read(Build));
    }

    [Fact]
    public void A_file_that_the_command_created_stays_out_of_the_key_until_someone_edits_it()
    {
        var files = new SelfWrittenFiles(State);
        Assert.Null(files.RecordRun(Build, filesBefore: [], [CreateReport("first")]));
        files.Save();

        var savedFiles = new SelfWrittenFiles(State);
        Assert.Equal(default, savedFiles.GetContentForKey(Build, CreateReport("first")));
        Assert.Equal(Digest.Compute("edited"), savedFiles.GetContentForKey(Build, CreateReport("edited")));
    }

    [Fact]
    public void An_existing_file_counts_as_written_by_the_command_after_two_runs_in_a_row_change_it()
    {
        var files = new SelfWrittenFiles(State);

        Assert.Equal("report", files.RecordRun(Build, [CreateReport("original")], [CreateReport("first")]));
        Assert.Equal(Digest.Compute("first"), files.GetContentForKey(Build, CreateReport("first")));

        Assert.Null(files.RecordRun(Build, [CreateReport("first")], [CreateReport("second")]));
        Assert.Equal(Digest.Compute("first"), files.GetContentForKey(Build, CreateReport("second")));
    }

    [Fact]
    public void A_shared_file_is_sliced_again_only_when_it_changes()
    {
        var slice = new CountingSlice();

        HashSlice(slice, lockfile: "first");
        HashSlice(slice, lockfile: "first");
        Assert.Equal(1, slice.ReadCount);

        HashSlice(slice, lockfile: "second");
        Assert.Equal(2, slice.ReadCount);
    }

    private static CommandFile CreateReport(string content) => new("report", Digest.Compute(content), Modified: 0);

    /// <summary>Does what one run of pando does: it loads the saved hashes, uses one, and saves them.</summary>
    private void HashSlice(FileSlice slice, string lockfile)
    {
        _repo.Write(slice.File.Value, lockfile);
        using var checkout = _repo.Disk.OpenCheckout();
        var digests = new SliceDigests(checkout);
        digests.GetKeyPart(slice, checkout.Digests.GetState(slice.File));
        digests.Save();
    }

    private sealed class CountingSlice() : FileSlice(new WorkspacePath("lockfile"))
    {
        public int ReadCount { get; private set; }

        public override IEnumerable<string> Identity => ["lib"];

        public override KeyParts Read(FileVersion version)
        {
            ReadCount++;
            return [];
        }
    }
}

using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.Tests.Processes;

/// <summary>These start real programs, since Linux and macOS need different calls for the same behaviour.</summary>
public sealed class PosixProcessTests
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(30);

    [UnixFact]
    public async Task A_supervised_task_runs_in_its_folder_and_gives_its_exit_code()
    {
        using var folder = TemporaryFolder.Create();
        var command = new Command(["/bin/sh", "-c", "cat; pwd -P >&2; exit 3"], folder.Path);
        var output = new MemoryStream();

        var exitCode = await RunInTime(() => command.Run(bytes => output.Write(bytes), CancellationToken.None));

        Assert.Equal(3, exitCode);
        Assert.Equal(Disk.GetRealPath(folder.Path) + "\n", TextFile.Decode(output.ToArray()));
    }

    [UnixFact]
    public async Task No_child_gets_the_pipes_of_one_that_starts_at_the_same_time()
    {
        const string ListPipes = "for file in /dev/fd/*; do test -p $file && echo $file; done";
        var command = new Command(["/bin/sh", "-c", ListPipes], "/");
        var commands = Enumerable.Repeat(command, 200).ToList();

        var listings = await RunInTime(() =>
            Threads.MapInParallel(commands, each => each.Capture().Text, itemsPerThread: 1, maxThreads: 8)
        );

        Assert.Single(listings.Distinct());
    }

    [UnixFact]
    public async Task Stopping_a_task_ends_an_orphan_in_another_process_group()
    {
        // With job control, the subshell leads a new group. It exits at once, and leaves its child there.
        var command = new Command(["/bin/bash", "-c", "set -m; (sleep 90 &); echo ready; exec sleep 90"], "/");
        using var child = ChildProcess.Start(command, StreamRouting.SeparateErrors);
        using var output = new StreamReader(child.Output);
        Assert.Equal("ready", await RunInTime(output.ReadLine));

        child.Stop();

        // The output ends only when every process that holds the pipe is gone.
        Assert.Equal("", await RunInTime(output.ReadToEnd));
        await RunInTime(child.Wait);
        Assert.Equal(Libc.SigTerm, child.Signal);
    }

    [UnixFact]
    public async Task A_child_gets_the_descriptors_that_pando_inherited_and_not_its_own()
    {
        const int ReadOnly = 0;
        var inherited = Libc.Open("/dev/null", ReadOnly);
        var own = Libc.Open("/dev/null", Libc.ReadFlags);
        try
        {
            InheritedDescriptors.Record();
            Assert.Contains(inherited, InheritedDescriptors.List());
            Assert.DoesNotContain(own, InheritedDescriptors.List());

            var script = $"test -e /dev/fd/{inherited} && test ! -e /dev/fd/{own}";
            var command = new Command(["/bin/sh", "-c", script], "/");
            Assert.Equal(0, await RunInTime(() => command.Capture().ExitCode));
        }
        finally
        {
            _ = Libc.Close(inherited);
            _ = Libc.Close(own);
            InheritedDescriptors.Record();
        }
    }

    private static Task<T> RunInTime<T>(Func<T> work) => Task.Run(work).WaitAsync(TimeLimit);
}

namespace Pando.Platform.Tests;

public class ThreadsTests
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(30);

    [Fact]
    public async Task A_parallel_map_keeps_the_order()
    {
        var numbers = Enumerable.Range(0, 1000).ToList();

        var mapping = Task.Run(() =>
            Threads.MapInParallel(numbers, number => -number, itemsPerThread: 1, maxThreads: 4)
        );

        Assert.Equal(numbers.Select(number => -number), await mapping.WaitAsync(TimeLimit));
    }

    [Fact]
    public void A_map_throws_what_an_item_threw() =>
        Assert.Throws<FormatException>(() => Threads.MapInParallel(["1", "two"], text => Version.Parse($"1.{text}")));

    [Fact]
    public void A_queue_runs_the_rest_of_its_work_in_order_after_a_failure()
    {
        var queue = new WorkQueue(maxThreads: 1);
        var finished = new List<int>();

        queue.Add(() => finished.Add(1));
        queue.Add(() => throw new IOException("full"));
        queue.Add(() => finished.Add(2));

        Assert.Equal("full", Assert.Throws<IOException>(() => queue.Wait(TimeLimit)).Message);
        Assert.Equal([1, 2], finished);
    }
}

using CsCheck;
using Pando.Engine.Running;
using Pando.Model.Actions;
using Pando.Platform;

namespace Pando.Engine.Tests.Running;

public class ScheduleTests
{
    private static readonly ResourceClaim[] Claims = [new("a"), new("a", "x"), new("a", "y"), new("b"), new("b", "x")];

    [Fact]
    public void No_step_starts_early_or_twice_or_beyond_the_slots_and_every_run_ends()
    {
        for (var seed = 0u; seed < 3000 * TestEffort.Factor; seed++)
            Simulate(new PCG(1, seed), $"seed {seed}");
    }

    [Fact]
    public void A_failure_skips_what_needs_it_and_not_what_only_comes_after_it()
    {
        var schedule = new Schedule(
            [new([], [], [], 0), new([0], [], [], 1), new([1], [], [], 2), new([], [1], [], 3)],
            slots: 4
        );
        Assert.Equal(0, schedule.Start());
        Assert.Equal([new(1, 0), new(2, 0)], schedule.Finish(0, passed: false));
        Assert.Equal(3, schedule.Start());
    }

    [Fact]
    public void A_chain_of_any_length_is_ordered_without_recursion()
    {
        var nodes = Enumerable.Range(0, 200_000).Select(number => $"{number}").ToArray();
        var components = Graphs.FindComponents(nodes, node =>
            int.Parse(node) + 1 < nodes.Length ? [nodes[int.Parse(node) + 1]] : []
        );
        Assert.Equal(nodes.Reverse(), components.Select(component => component.Single()));
    }

    private static void Simulate(PCG random, string seed)
    {
        int Below(int limit) => (int)random.Next((uint)limit);
        int[] Earlier(int step) =>
            step == 0 ? [] : [.. Enumerable.Range(0, Below(3)).Select(_ => Below(step)).Distinct()];
        var steps = Enumerable
            .Range(0, 1 + Below(25))
            .Select(step => new Step(
                Earlier(step),
                Earlier(step),
                [.. Claims.Where(_ => Below(6) == 0).DistinctBy(claim => claim.Resource)],
                Below(10)
            ))
            .ToList();
        var slots = 1 + Below(5);
        var schedule = new Schedule(steps, slots);
        var running = new List<int>();
        var passed = new HashSet<int>();
        var ended = new HashSet<int>();
        var isStopped = false;
        bool Clash(int a, int b) =>
            steps[a]
                .Claims.Any(one =>
                    steps[b]
                        .Claims.Any(other =>
                            one.Resource == other.Resource
                            && (one.SharingGroup is null || one.SharingGroup != other.SharingGroup)
                        )
                );
        bool CouldStart(int step) =>
            !ended.Contains(step)
            && !running.Contains(step)
            && running.Count < slots
            && steps[step].Needs.All(passed.Contains)
            && steps[step].After.All(ended.Contains)
            && !running.Exists(other => Clash(step, other));

        while (!schedule.IsDone)
        {
            while (schedule.Start() is { } step)
            {
                Assert.True(!isStopped && CouldStart(step), $"{seed}: step {step} started when it must not");
                running.Add(step);
            }

            Assert.False(
                Enumerable.Range(0, steps.Count).Any(CouldStart),
                $"{seed}: a step that could start was kept waiting"
            );
            Assert.True(running.Count > 0, $"{seed}: nothing runs, and the run is not over");
            var finished = running[Below(running.Count)];
            running.Remove(finished);
            ended.Add(finished);
            if (Below(8) > 0)
                passed.Add(finished);
            foreach (var skip in schedule.Finish(finished, passed.Contains(finished)))
            {
                Assert.True(
                    steps[skip.Step].Needs.Any(needed => ended.Contains(needed) && !passed.Contains(needed))
                        && ended.Add(skip.Step),
                    $"{seed}: step {skip.Step} was skipped for nothing"
                );
            }

            if (Below(60) == 0)
            {
                isStopped = true;
                Assert.All(schedule.Stop(), skip => Assert.True(ended.Add(skip.Step), seed));
            }
        }

        Assert.True(ended.Count == steps.Count && running.Count == 0, $"{seed}: the run ended with steps left");
    }
}

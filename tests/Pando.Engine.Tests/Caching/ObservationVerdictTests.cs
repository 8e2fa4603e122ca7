using Pando.Engine.Caching.Observed;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;

namespace Pando.Engine.Tests.Caching;

public class ObservationVerdictTests
{
    private const string Unobserved = "it could not be observed: another task's process did its work";

    private static readonly ObservedRun Complete = new(ObservedEntries.Create("a").Observation!, [], []);

    private static readonly Dictionary<string, ObservedRun?> Runs = new()
    {
        ["complete"] = Complete,
        ["untrusted"] = Complete with { WhyUntrusted = "changed", WhyIncomplete = "socket" },
        ["incomplete"] = Complete with { WhyIncomplete = "socket", WhyUnrestorable = "outside" },
        ["unrestorable"] = Complete with { WhyUnrestorable = "outside" },
        ["unobserved"] = null,
    };

    private readonly FakeRepo _repo = new("lib:");

    [Theory]
    [InlineData("complete", false, true, null)]
    [InlineData("untrusted", false, false, "changed")]
    [InlineData("incomplete", false, true, null)]
    [InlineData("unrestorable", false, true, null)]
    [InlineData("unobserved", false, true, null)]
    [InlineData("complete", true, true, null)]
    [InlineData("untrusted", true, false, "changed")]
    [InlineData("incomplete", true, true, "socket")]
    [InlineData("unrestorable", true, true, null)]
    [InlineData("unobserved", true, true, Unobserved)]
    public void A_declared_task_needs_a_full_observation_only_if_that_is_required(
        string run,
        bool isRequired,
        bool isTrusted,
        string? whyNotStored
    )
    {
        using var workspace = _repo.Open();
        var task = Plan(isRequired ? ObserveMode.Required : ObserveMode.Auto);

        Assert.Equal(new(isTrusted, whyNotStored), ObservationVerdict.Decide(workspace, task, Runs[run]));
    }

    [Theory]
    [InlineData("complete", true, null)]
    [InlineData("untrusted", false, "changed")]
    [InlineData("incomplete", true, "socket")]
    [InlineData("unrestorable", true, "outside")]
    [InlineData("unobserved", false, Unobserved)]
    public void An_automatic_task_is_stored_only_if_all_was_seen_and_can_be_restored(
        string run,
        bool isTrusted,
        string? whyNotStored
    )
    {
        using var workspace = _repo.Open();
        var task = Plan(ObserveMode.Auto, wantsAutoCache: true);

        // On another system such a task is not cached, and so gets no verdict.
        Assert.Equal(OperatingSystem.IsLinux(), task.IsAutoCached);
        if (task.IsAutoCached)
            Assert.Equal(new(isTrusted, whyNotStored), ObservationVerdict.Decide(workspace, task, Runs[run]));
    }

    [Fact]
    public void The_reason_is_remembered_until_a_run_is_stored()
    {
        using var workspace = _repo.Open();
        var task = Plan(ObserveMode.Auto);

        new ObservationVerdict(IsTrusted: true, "socket").Report(workspace, task);
        Assert.Equal(new("socket", ForbidsObserving: false), workspace.ObservationNotes.Find(task.Id));

        new ObservationVerdict(IsTrusted: true, WhyNotStored: null).Report(workspace, task);
        Assert.Null(workspace.ObservationNotes.Find(task.Id));
    }

    [Fact]
    public void A_note_that_forbids_observing_gives_the_reason_and_outlasts_the_run()
    {
        using var workspace = _repo.Open();
        var task = Plan(ObserveMode.Required);
        var note = new ObservationNotes.Note("it runs sudo", ForbidsObserving: true);
        workspace.ObservationNotes.Set(task.Id, note);

        var verdict = ObservationVerdict.Decide(workspace, task, run: null);
        verdict.Report(workspace, task);

        Assert.Equal("it could not be observed: it runs sudo", verdict.WhyNotStored);
        Assert.Equal(note, workspace.ObservationNotes.Find(task.Id));
    }

    private PlannedTask Plan(ObserveMode observe, bool wantsAutoCache = false)
    {
        var planned = _repo.Plan("build").Single();
        return new PlannedTask(planned.Source, planned.Call) { Observe = observe, WantsAutoCache = wantsAutoCache };
    }
}

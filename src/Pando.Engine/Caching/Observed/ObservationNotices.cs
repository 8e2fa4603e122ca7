using Pando.Engine.Planning;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Engine.Caching.Observed;

/// <summary>Says that a task which is about to run cannot be observed. Each message is shown once in a run.</summary>
internal static class ObservationNotices
{
    public static void ReportRefusal(Notices notices, PlannedTask task, bool isStored, CacheOptions options)
    {
        if (task.Observe == ObserveMode.Off || !options.CanWrite)
            return;

        var isUncachedForIt = task.WhyObservationIsMissed is not null;
        if ((!isStored && !isUncachedForIt) || task.WhyUnobserved is not { } reason)
            return;

        if (task.WhyObservingIsForbidden is not null)
            notices.Debug($"{task} is not observed: {reason}");
        else if (isUncachedForIt)
            notices.Warn($"tasks cannot be observed here ({reason}), so those that need it are not cached.");
        else
            notices.Debug($"tasks cannot be observed here ({reason}), so only their declared inputs count");
    }
}

using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>Finds the packages that several lockfiles pin to different versions.</summary>
internal static class MixLockConflicts
{
    /// <summary>Returns a message that names them all, or null if there are none.</summary>
    public static string? Describe(WorkspaceRoot root, IEnumerable<WorkspacePath> lockfiles)
    {
        var pins = lockfiles.Distinct().Order().SelectMany(lockfile => ReadPins(root, lockfile));

        var conflicts = new List<string>();
        foreach (var packagePins in pins.GroupBy(pin => pin.Package))
        {
            var versions = packagePins.DistinctBy(pin => pin.Version).ToList();
            if (versions.Count < 2)
                continue;

            var places = string.Join(" and ", versions.Select(pin => $"{pin.Version} in {pin.Lockfile}"));
            conflicts.Add($"{packagePins.Key} is {places}");
        }

        return conflicts.Count == 0 ? null : string.Join("; ", conflicts);
    }

    private static IEnumerable<Pin> ReadPins(WorkspaceRoot root, WorkspacePath lockfile)
    {
        var locked = MixLock.TryRead(root, lockfile);
        return locked is null ? [] : locked.Apps.Values.Select(app => new Pin(app.Name, app.Version, lockfile));
    }

    private sealed record Pin(string Package, string Version, WorkspacePath Lockfile);
}

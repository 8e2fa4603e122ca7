using Pando.Model.Configuration;

namespace Pando.Engine.Workspaces;

/// <summary>Decides which tasks have <c>cache: auto</c>, by their own setting or by the workspace's.</summary>
internal static class AutoCaching
{
    public static bool AppliesTo(ProjectTask task, WorkspaceSettings settings)
    {
        var definition = task.Definition;
        if (definition is { Action: null } or { IsCacheable: false })
            return false;
        if (definition.Settings is { HasCacheSetting: true })
            return definition.Settings.IsAutoCached;
        if (!settings.IsAutoCacheOn || definition.Action.IsCacheableByDefault)
            return false;

        // A check that runs a task has that task's id, and shares its entries. Any other check has an id of its own.
        var isCheckOfItsOwn = task.Id.Task != definition.Name;
        return !isCheckOfItsOwn && HasUsualName(definition.Name) && !DeclaresOutputs(task);
    }

    /// <summary>Patterns with <c>!</c> only leave out some of what is observed, so they declare nothing.</summary>
    private static bool DeclaresOutputs(ProjectTask task) =>
        task.Definition.Outputs.Any(pattern => !pattern.StartsWith('!'));

    private static bool HasUsualName(string name)
    {
        var colon = name.IndexOf(':');
        var stem = colon < 0 ? name.AsSpan() : name.AsSpan(0, colon);
        return stem is "build" or "test" or "lint" or "typecheck";
    }
}

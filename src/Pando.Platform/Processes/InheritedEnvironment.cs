using System.Collections;

namespace Pando.Platform.Processes;

/// <summary>Works out which of pando's own environment variables a child process inherits.</summary>
internal static class InheritedEnvironment
{
    /// <summary>Reads pando's environment, without the variables that no child may get.</summary>
    public static Dictionary<string, string> Read(StringComparer nameComparer)
    {
        var variables = new Dictionary<string, string>(nameComparer);
        foreach (DictionaryEntry variable in Environment.GetEnvironmentVariables())
            variables[(string)variable.Key] = (string?)variable.Value ?? "";

        // When pando runs in a git hook, GIT_DIR and GIT_WORK_TREE are set for the hook's folder. With them, a git that
        // runs in a project's folder would take that folder for the top of the work tree.
        var isStartedByGit = variables.ContainsKey("GIT_EXEC_PATH");
        if (isStartedByGit)
        {
            variables.Remove("GIT_DIR");
            variables.Remove("GIT_WORK_TREE");
        }

        RemoveSecrets(variables, Secrets.AlwaysWithheld);
        return variables;
    }

    /// <summary>
    /// Removes the named variables, which give access to the remote cache. If any was set, this also sets
    /// <c>PANDO_REMOTE_MODE=off</c>: a task may run pando itself, and without the secrets that pando could neither open
    /// the cache nor check its signatures.
    /// </summary>
    public static void RemoveSecrets(Dictionary<string, string> variables, string[] names)
    {
        foreach (var name in names)
        {
            var wasSet = variables.Remove(name);
            if (wasSet)
                variables[Secrets.RemoteModeVariable] = "off";
        }
    }
}

using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Common;

/// <summary>The compiler and tools of one kind of project, as far as they enter a cache key.</summary>
/// <param name="name">What people call it, such as Rust.</param>
/// <param name="versionCommand">The command that prints its version.</param>
/// <param name="variablePatterns">Patterns of the environment variables that change what it does.</param>
internal sealed class Toolchain(string name, string[] versionCommand, string[] variablePatterns)
{
    /// <summary>The files by which a version manager chooses another version for a folder.</summary>
    private static readonly string[] VersionFiles =
    [
        ".tool-versions",
        "mise.toml",
        ".mise.toml",
        "rust-toolchain",
        "rust-toolchain.toml",
        ".python-version",
        ".go-version",
        ".venv",
    ];

    /// <summary>Tasks that have the same nearest version file and the same PATH get the same version.</summary>
    private readonly ConcurrentDictionary<(string Folder, string? SearchPath), Lazy<string>> _versions = new();

    /// <summary>
    /// Adds to a cache key each environment variable that is set and matches a pattern, such as <c>CGO_*</c>.
    /// </summary>
    public static void AddVariables(IReadOnlyList<string> patterns, TaskCall call, KeyParts key)
    {
        var variables = Command
            .InheritedVariables.Keys.Concat(call.Variables.Keys)
            .Select(Command.NormalizeVariableName)
            .Distinct()
            .Where(variable => VariablePatterns.Matches(patterns, variable))
            .Order(StringComparer.Ordinal);
        foreach (var variable in variables)
        {
            if (call.GetVariable(variable) is { } value)
                key.AddSecret(KeyPartKind.Variable, variable, value);
        }
    }

    /// <summary>The message for someone who lacks one of its programs.</summary>
    public string DescribeMissingProgram(string program) =>
        $"there is no '{program}' on PATH, so the {name} projects count as affected, and their tasks fail. "
        + $"Install {name}, or add their folders to 'ignore' in the config.";

    /// <summary>Adds the toolchain's version and its environment variables to a cache key.</summary>
    /// <exception cref="IOException">The command that prints the version fails.</exception>
    public void AddToKey(TaskCall call, KeyParts key)
    {
        var scope = (FindVersionFileFolder(call.Folder), call.GetVariable("PATH"));
        var version = _versions.GetOrAdd(scope, _ => new Lazy<string>(() => QueryVersion(call)));

        key.AddPlain(KeyPartKind.Tool, name, version.Value);
        AddVariables(variablePatterns, call, key);
    }

    /// <summary>The nearest folder that has a version file, or else the root of the file system.</summary>
    private static string FindVersionFileFolder(string folder)
    {
        while (Path.GetDirectoryName(folder) is { } parent && !HasVersionFile(folder))
            folder = parent;

        return folder;
    }

    private static bool HasVersionFile(string folder)
    {
        foreach (var file in VersionFiles)
        {
            if (FileStamp.Read(Path.Join(folder, file)).Exists)
                return true;
        }

        return false;
    }

    private string QueryVersion(TaskCall call)
    {
        ProcessResult result;
        try
        {
            result = new Command(versionCommand, call.Folder, call.Variables).Capture();
        }
        catch (ProcessStartException error)
        {
            throw new IOException(error.Message);
        }

        if (result.ExitCode != 0)
            throw new IOException($"'{Shell.Join(versionCommand)}' failed.");

        // Erlang also prints the number of cores, in brackets. That would tie the key to one machine.
        var lines = result.Text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return string.Join(", ", lines.Select(line => line.Split(" [")[0]));
    }
}

using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Common;

/// <summary>The compiler and tools of one kind of project.</summary>
/// <param name="name">What people call it.</param>
/// <param name="version">The command that prints its version.</param>
/// <param name="variables">Patterns of the variables that change what it does.</param>
internal sealed class Toolchain(string name, string[] version, string[] variables)
{
    /// <summary>The files by which a version manager chooses another version for a folder.</summary>
    private static readonly string[] Pins =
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

    private readonly ConcurrentDictionary<(string, string?), Lazy<string>> _versions = new();

    /// <summary>What to tell someone who lacks one of its programs.</summary>
    public string Lacks(string program) =>
        $"there is no '{program}' on PATH, so the {name} projects count as affected, and their tasks fail. Install {name}, or add their folders to 'ignore' in the config.";

    /// <exception cref="IOException">It does not run.</exception>
    public void AddToKey(TaskCall call, KeyParts key)
    {
        var pinned = call.Folder;
        while (
            Path.GetDirectoryName(pinned) is { } parent
            && !Array.Exists(Pins, pin => FileStamp.Of(Path.Join(pinned, pin)).Exists)
        )
        {
            pinned = parent;
        }
        key.AddPlain(
            PartKind.Tool,
            name,
            _versions.GetOrAdd((pinned, call.Variable("PATH")), _ => new(() => Ask(call))).Value
        );
        AddVariables(variables, call, key);
    }

    /// <summary>Adds each variable that is set and matches a pattern.</summary>
    public static void AddVariables(IReadOnlyList<string> patterns, TaskCall call, KeyParts key)
    {
        foreach (
            var variable in Command
                .Inherited.Keys.Union(call.Variables.Keys)
                .Where(variable => VariablePatterns.Match(patterns, variable))
                .Order(StringComparer.Ordinal)
        )
        {
            if (call.Variable(variable) is { } value)
                key.AddSecret(PartKind.Variable, variable, value);
        }
    }

    private string Ask(TaskCall call)
    {
        try
        {
            // Erlang also prints the number of cores, in brackets.
            return new Command(version, call.Folder, call.Variables).Capture() is { ExitCode: 0 } answer
                ? string.Join(
                    ", ",
                    answer
                        .Text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                        .Select(line => line.Split(" [")[0])
                )
                : throw new IOException($"'{Shell.Join(version)}' failed.");
        }
        catch (StartException error)
        {
            throw new IOException(error.Message);
        }
    }
}

namespace Pando.Bench;

/// <summary>A tool, with a copy of the repository that only it works in.</summary>
/// <param name="Name">What the table calls it.</param>
/// <param name="Folder">Its copy.</param>
/// <param name="Argv">The command that is timed.</param>
internal sealed record Tool(string Name, string Folder, params string[] Argv)
{
    public Dictionary<string, string?> Variables { get; init; } = [];

    /// <summary>A script that empties its cache.</summary>
    public string Forget { get; init; } = "true";

    /// <summary>
    /// Where its copy is moved while it works, so that outputs which hold their own path can be compared.
    /// </summary>
    public string? Stage { get; init; }

    /// <summary>For pando: what its export must show before it is timed.</summary>
    public ExpectedTasks? Expected { get; init; }

    public Sample Run(string? before = null)
    {
        if (Stage is not null)
            Directory.Move(Folder, Stage);
        try
        {
            if (before is not null)
                Processes.Shell(Stage ?? Folder, before);
            return Processes.Time(Stage ?? Folder, Argv, Variables);
        }
        finally
        {
            if (Stage is not null)
                Directory.Move(Stage, Folder);
        }
    }
}

using System.CommandLine;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Cli.Flags;

/// <summary>The flags of every command that runs tasks.</summary>
internal static class RunFlags
{
    public static readonly Option<string?> Parallelism = Flag.CreateSingle(
        "--parallelism -j",
        "N|all|infinite|none",
        "How many tasks run at once. Default: all, the number of logical cores."
    );

    /// <summary>Only <c>pando check</c> takes this flag, so it is not in <see cref="All"/>.</summary>
    public static readonly Option<bool> NoParallel = Flag.CreateSwitch(
        "--no-parallel",
        "Run one at a time. The same as -j 1."
    );
    public static readonly Option<string?> Order = Flag.CreateSingle(
        "--order",
        "alphabetical|postorder",
        "Which ready task starts first. postorder also waits for the same task in each selected dependency."
    );
    public static readonly Option<bool> EarlyStop = Flag.CreateSwitch(
        "--early-stop",
        "On the first failure, cancel running tasks and start no more."
    );
    public static readonly Option<string[]> AllowFailure = Flag.CreateRepeatable(
        "--allow-failure",
        "PROJECT",
        "Count this project's failure as a warning."
    );
    public static readonly Option<string[]> EnvVar = Flag.CreateRepeatable(
        "--env-var",
        "NAME=value",
        "Set a variable for every task. It enters each key."
    );
    public static readonly Option<string?> Configuration = Flag.CreateSingle(
        "--configuration -c",
        "NAME",
        "The configuration of every .NET task."
    );
    public static readonly Option<string[]> Property = Flag.CreateRepeatable(
        "--property",
        "NAME=value",
        "An MSBuild property for every .NET task."
    );
    public static readonly Option<string?> Observe = Flag.CreateSingle(
        "--observe",
        "auto|required|off",
        "Whether to watch what cached tasks read and write. Default: auto."
    );
    public static readonly Option<bool> AutoCache = Flag.CreateSwitch(
        "--auto-cache",
        "Cache build, test, lint and typecheck by what they are seen to read and write."
    );
    public static readonly Option<bool> DryRun = Flag.CreateSwitch(
        "--dry-run",
        "Run nothing. Show the order, the commands and the predicted hits."
    );
    public static readonly Option<bool> NoDeps = Flag.CreateSwitch(
        "--no-deps",
        "Leave out the tasks that the named ones depend on."
    );
    public static readonly Option<bool> Force = Flag.CreateSwitch(
        "--force",
        "Run even what the cache has, and overwrite its entries."
    );
    public static readonly Option<bool> NoCache = Flag.CreateSwitch("--no-cache", "Neither read nor write the cache.");
    public static readonly Option<string?> Output = Flag.CreateSingle(
        "--output",
        "grouped|prefixed|errors",
        "How tasks' output is shown. Default: grouped."
    );
    public static readonly Option<string?> Export = Flag.CreateSingle("--export", "FILE", "Write the run as JSON.");
    public static readonly Option<string?> Summary = Flag.CreateSingle(
        "--summary",
        "FILE",
        "Write the run as Markdown, for a pull request."
    );
    public static readonly Option<string?> Trace = Flag.CreateSingle(
        "--trace",
        "FILE",
        "Write pando's phases and each task as a Chrome trace."
    );

    /// <summary>The flags that change a task's cache key.</summary>
    public static Option[] KeyFlags => [EnvVar, Configuration, Property, Observe, AutoCache];

    public static Option[] All =>
        [
            Parallelism,
            Order,
            EarlyStop,
            AllowFailure,
            .. KeyFlags,
            DryRun,
            NoDeps,
            Force,
            NoCache,
            Output,
            SelectionFlags.ShowStatus,
            Export,
            Summary,
            Trace,
            GlobalFlags.Json,
        ];

    /// <summary>
    /// Turns the flags that stand for settings into a last layer of the config. For example, <c>-j 2 -c Release</c>
    /// sets <c>settings.parallelism</c> and <c>dotnet.configuration</c>.
    /// </summary>
    public static ConfigNode GetSettings(ParseResult parsed)
    {
        var place = new SourceLocation(new SourceFile("the command line", Text: ""), Line: 0, Column: 0);
        ConfigNode? ToNode(string? text) => text is null ? null : new ScalarNode(place, text);

        var settings = MapNode.Create(place, ("parallelism", ToNode(GetParallelism(parsed))));

        // --property Configuration=X means the same as --configuration X, which wins.
        var properties = parsed.GetPairs(Property, StringComparer.OrdinalIgnoreCase);
        properties.Remove("Configuration", out var configurationProperty);
        var configuration = ToNode(parsed.GetValue(Configuration) ?? configurationProperty);
        var propertyMap = MapNode.Create(place, properties.Select(pair => (pair.Key, ToNode(pair.Value))));
        var dotnet = MapNode.Create(place, ("configuration", configuration), ("properties", propertyMap));

        var observe = ToNode(ObservationSettings.GetMode(parsed, Environment.GetEnvironmentVariable));
        var autoCache = ObservationSettings.GetAutoCache(parsed, Environment.GetEnvironmentVariable);
        var cache = autoCache is { } isOn ? MapNode.Create(place, ("auto", ScalarNode.FromBoolean(place, isOn))) : null;

        return MapNode.Create(
            place,
            ("settings", settings),
            ("dotnet", dotnet),
            ("observe", observe),
            ("cache", cache)
        );
    }

    private static string? GetParallelism(ParseResult parsed)
    {
        var text = parsed.GetValue(NoParallel) ? "none" : parsed.GetValue(Parallelism);
        if (text is null || Units.ParseParallelism(text) is not null)
            return text;

        throw new UsageException($"--parallelism cannot be '{text}'. It takes a number from 1, all, infinite or none.");
    }
}

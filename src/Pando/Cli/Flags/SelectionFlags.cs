using System.CommandLine;
using Pando.Engine.Changes;
using Pando.Engine.Selection;
using Pando.Platform;

namespace Pando.Cli.Flags;

/// <summary>The flags of every command that works on projects.</summary>
internal static class SelectionFlags
{
    private const string PartitionVariable = "WORKSPACE_RUN_PARTITION";
    private static readonly Option<string[]> Project = Flag.CreateRepeatable(
        "--project -p",
        "NAME",
        "Only these projects: a name, a glob over names, or a path."
    );
    private static readonly Option<string[]> Exclude = Flag.CreateRepeatable(
        "--exclude -e",
        "NAME",
        "All but these projects."
    );
    private static readonly Option<string[]> Tag = Flag.CreateRepeatable(
        "--tag",
        "TAG",
        "Projects with any of these tags."
    );
    private static readonly Option<string[]> ExcludeTag = Flag.CreateRepeatable(
        "--exclude-tag",
        "TAG",
        "Projects with none of these tags."
    );
    private static readonly Option<string[]> Kind = Flag.CreateRepeatable(
        "--kind",
        "KIND",
        "Projects of these kinds: dotnet, node, mix, cargo, go, python or custom."
    );
    private static readonly Option<string[]> Solution = Flag.CreateRepeatable(
        "--solution",
        "FILE",
        "Projects in a .sln, .slnx or .slnf file."
    );
    private static readonly Option<string[]> Path = Flag.CreateRepeatable(
        "--path",
        "DIR",
        "Projects at or under a path. It starts at the workspace, or at the current folder after ./ or ../"
    );
    private static readonly Option<string[]> Dependency = Flag.CreateRepeatable(
        "--dependency",
        "NAME",
        "Projects that depend on this one."
    );
    private static readonly Option<string[]> Dependent = Flag.CreateRepeatable(
        "--dependent",
        "NAME",
        "Projects that this one depends on."
    );
    private static readonly Option<string[]> Selector = Flag.CreateRepeatable(
        "--selector -s",
        "NAME",
        "The projects of a selector that the config names."
    );
    private static readonly Option<bool> Recursive = Flag.CreateSwitch(
        "--recursive",
        "Follow --dependency and --dependent to any depth."
    );
    private static readonly Option<bool> Everything = Flag.CreateSwitch(
        "--all",
        "Start from every project, whatever the default selector says."
    );
    private static readonly Option<bool> Affected = Flag.CreateSwitch(
        "--affected -a",
        "Projects that the changes affect."
    );
    private static readonly Option<bool> Modified = Flag.CreateSwitch(
        "--modified -m",
        "Projects with a changed file in their own folder."
    );
    private static readonly Option<bool> OnlyRoots = Flag.CreateSwitch(
        "--only-roots",
        "Projects that no project depends on."
    );
    private static readonly Option<string?> PartitionCount = Flag.CreateSingle(
        "--partitions",
        "N",
        "Split the projects into N partitions, and keep one."
    );
    private static readonly Option<string?> PartitionNumber = Flag.CreateSingle(
        "--partition",
        "K",
        $"Which partition to keep, from 1. Default: {PartitionVariable}."
    );
    private static readonly Option<string[]> Timings = Flag.CreateRepeatable(
        "--timings",
        "FILE",
        "Balance the partitions by the durations in earlier exports."
    );
    private static readonly Option<string?> Base = Flag.CreateSingle(
        "--base",
        "REF",
        "Measure changes from the merge base with this ref. Default: the pull request's target, or the main branch."
    );
    private static readonly Option<string?> Head = Flag.CreateSingle(
        "--head",
        "REF",
        "Measure changes up to this ref. Default: the work tree."
    );

    public static readonly Option<bool> ShowStatus = Flag.CreateSwitch(
        "--show-status",
        "Mark projects as modified ✚, affected ● or unaffected ✔."
    );

    public static Option[] Range => [Base, Head];

    public static Option[] All =>
        [
            Project,
            Exclude,
            Tag,
            ExcludeTag,
            Kind,
            Solution,
            Path,
            Dependency,
            Dependent,
            Recursive,
            Selector,
            Everything,
            Affected,
            Modified,
            .. Range,
            OnlyRoots,
            PartitionCount,
            PartitionNumber,
            Timings,
        ];

    public static RangeOptions GetRange(ParseResult parsed) => new(parsed.GetValue(Base), parsed.GetValue(Head));

    public static bool HasPartitions(ParseResult parsed) => parsed.GetValue(PartitionCount) is not null;

    public static SelectionCriteria GetCriteria(ParseResult parsed) =>
        new()
        {
            Projects = parsed.GetList(Project),
            Excluded = parsed.GetList(Exclude),
            Tags = parsed.GetList(Tag),
            ExcludedTags = parsed.GetList(ExcludeTag),
            Kinds = parsed.GetList(Kind),
            Solutions = parsed.GetList(Solution),
            Paths = parsed.GetList(Path),
            Dependencies = parsed.GetList(Dependency),
            Dependents = parsed.GetList(Dependent),
            Selectors = parsed.GetList(Selector),
            All = parsed.GetValue(Everything),
            Recursive = parsed.GetValue(Recursive),
            Affected = parsed.GetValue(Affected),
            Modified = parsed.GetValue(Modified),
            OnlyRoots = parsed.GetValue(OnlyRoots),
            Partition = GetPartition(parsed),
        };

    private static Partition GetPartition(ParseResult parsed)
    {
        var count = parsed.GetNumber(PartitionCount, minimum: 1);
        if (count is null && parsed.GetValue(PartitionNumber) is not null)
            throw new UsageException("--partition needs --partitions, the number of shares.");

        var partition = count is null ? Partition.Whole : ChoosePartition(parsed, count.Value);
        var exports = parsed.GetList(Timings);
        return partition with { Timings = exports.Count > 0 ? Partition.ReadTimings(exports) : null };
    }

    private static Partition ChoosePartition(ParseResult parsed, int count)
    {
        var flagValue = parsed.GetValue(PartitionNumber);
        var text = flagValue ?? Environment.GetEnvironmentVariable(PartitionVariable);
        if (string.IsNullOrEmpty(text))
        {
            if (count == 1)
                return Partition.Whole;

            throw new UsageException(
                $"--partitions {count} needs to know which share this is. "
                    + $"Give --partition K, or set {PartitionVariable}."
            );
        }

        if (int.TryParse(text, out var number) && number >= 1 && number <= count)
            return new Partition(number, count);

        var source = flagValue is null ? PartitionVariable : "--partition";
        throw new UsageException($"{source} is '{text}', but with --partitions {count} it must be from 1 to {count}.");
    }
}

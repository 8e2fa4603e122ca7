using System.Collections.Concurrent;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Changes;

/// <summary>The files that changed in a range, and their content at either end of it.</summary>
internal sealed class ChangeSet
{
    private readonly Checkout _checkout;
    private readonly GitRepository? _git;
    private readonly IReadOnlyDictionary<WorkspacePath, byte[]?>? _earlier;
    private readonly ConcurrentDictionary<(string?, WorkspacePath), FileVersion> _versions = new();

    /// <exception cref="UsageException">There is no git, or the range is wrong.</exception>
    public ChangeSet(Checkout checkout, RangeOptions choice, string? configuredBase)
    {
        using var measured = checkout.Timeline.Measure("ask git what changed");
        _checkout = checkout;
        _git = checkout.Git
            ?? throw new UsageException(
                GitRepository.IsInstalled
                    ? $"{checkout.Root.Folder} is not in a git repository, so pando cannot tell what changed. Run 'git init', or select projects another way."
                    : "telling what changed takes git, which is not on PATH. Install git, or select projects another way."
            );

        // The listing has the workspace's untracked files already. Those outside it matter too, if a project imports one.
        var untracked = _git.Top == checkout.Root.Folder ? "--untracked-files=no" : "--untracked-files=all";
        var uncommitted = choice.Head is not null
            ? null
            : Threads.Ahead(() =>
                GitRepository
                    .Records(
                        _git.Require(
                            "status",
                            "--porcelain",
                            "-z",
                            "--no-renames",
                            "--ignore-submodules=untracked",
                            untracked
                        ).Output.Span
                    )
                    .ConvertAll(record => record[3..])
            );
        Range = ChangeRange.Resolve(_git, choice, configuredBase);
        var committed =
            Range.Base == Range.Tip
                ? []
                : GitRepository.Records(
                    _git.Require(
                        "diff-tree",
                        "-r",
                        "-z",
                        "--name-only",
                        "--no-renames",
                        "--ignore-submodules=none",
                        Range.Base!,
                        Range.Tip!
                    ).Output.Span
                );

        var top = checkout.Root.Relative(_git.Top);
        var files = committed
            .Concat(uncommitted?.Value ?? [])
            .Select(name => top.IsRoot ? new(name.TrimEnd('/')) : checkout.Root.Relative(Path.Join(_git.Top, name)))
            .ToHashSet();
        var listing = checkout.Sources.Listing;
        if (choice.Head is null)
            files.UnionWith(listing.Untracked.Concat(EditedUnseen(listing)));

        // git names a submodule as a whole. Its own path stays, and stands for the files that have gone from it.
        foreach (
            var repository in listing.Repositories.Where(folder =>
                listing.Untracked.Contains(folder) ? files.Remove(folder) : files.Contains(folder)
            )
        )
        {
            files.UnionWith(
                listing
                    .Under(repository)
                    .ToArray()
                    .Concat(listing.Repositories.Where(inner => inner != repository && repository.Holds(inner)))
            );
        }
        Files =
        [
            .. files
                .Where(file =>
                    !FileListing.IsInstalled(file) || listing.IsTracked(file) || !checkout.Root.GetStamp(file).Exists
                )
                .Order(),
        ];
    }

    /// <summary>Changes that were seen as they happened.</summary>
    /// <param name="checkout">The files.</param>
    /// <param name="files">Those that changed. Null where any may have.</param>
    /// <param name="earlier">What the shared files and manifests held before.</param>
    public ChangeSet(
        Checkout checkout,
        IEnumerable<WorkspacePath>? files,
        IReadOnlyDictionary<WorkspacePath, byte[]?> earlier
    ) =>
        (_checkout, _earlier, Files, Range) = (
            checkout,
            earlier,
            [.. files?.Order().ToList() ?? []],
            new(null, null, null, "since the last run", IsEverything: files is null)
        );

    public ChangeRange Range { get; }

    /// <summary>In order. A file that moved is here under both its names.</summary>
    public IReadOnlyList<WorkspacePath> Files { get; }

    public byte[]? ContentBefore(WorkspacePath file) =>
        Range.Base is null ? _earlier?.GetValueOrDefault(file) : _git!.Read(Range.Base, _checkout.Root.Absolute(file));

    public byte[]? ContentAfter(WorkspacePath file) =>
        _git is null || (Range.Head is null && !_checkout.Sources.Listing.Absent.Contains(file))
            ? _checkout.Root.TryRead(file)
            : _git.Read(Range.Tip!, _checkout.Root.Absolute(file));

    public FileVersion Before(WorkspacePath file) =>
        _versions.GetOrAdd(("before", file), _ => new(file, ContentBefore(file)));

    public FileVersion After(WorkspacePath file) =>
        _versions.GetOrAdd(("after", file), _ => new(file, ContentAfter(file)));

    /// <summary><c>git status</c> says nothing of a file that is assumed unchanged, or marked to be skipped.</summary>
    private IEnumerable<WorkspacePath> EditedUnseen(FileListing listing) =>
        listing
            .Unwatched.Chunk(200)
            .SelectMany(some =>
            {
                var there = Array.FindAll(some, known => File.Exists(_checkout.Root.Absolute(known.File)));
                string[] Ids(params string[] flags) =>
                    _git!
                        .Require([
                            "hash-object",
                            .. flags,
                            "--",
                            .. there.Select(known => _checkout.Root.Absolute(known.File)),
                        ])
                        .Text.Split('\n');

                // git leaves the line ends of a file that was committed with CRLF as they are.
                var (filtered, raw) = (Ids(), Ids("--no-filters"));
                return some.Except(there.Where((known, i) => filtered[i] == known.Id || raw[i] == known.Id))
                    .Select(known => known.File);
            });
}

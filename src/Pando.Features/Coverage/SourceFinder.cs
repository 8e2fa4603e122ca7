using System.Text.RegularExpressions;
using Pando.Engine.Workspaces;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Coverage;

/// <summary>Finds the source that a report names. The report may come from another folder, machine or system.</summary>
internal sealed partial class SourceFinder(Workspace workspace)
{
    private const string Module = "defmodule ";

    private FileListing Listing => workspace.Checkout.Sources.Listing;

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private ILookup<string, WorkspacePath> InAnyCase =>
        field ??= Listing.Files.ToLookup(file => file.Value, StringComparer.OrdinalIgnoreCase);

    private ILookup<string, WorkspacePath> ElixirModules =>
        field ??= Listing
            .Files.Where(file => file.Name.EndsWith(".ex"))
            .SelectMany(file =>
                Definition()
                    .Matches(TextFile.TryRead(Root.Absolute(file)) ?? "")
                    .Select(match => (match.Groups[1].Value, file))
            )
            .ToLookup(pair => pair.Value, pair => pair.file);

    /// <summary>Null for what is no source of the workspace: generated code, a package, the runtime.</summary>
    /// <param name="written">The path in the report.</param>
    /// <param name="starts">The folders that the report says its paths start in.</param>
    /// <param name="near">The folder where it was made.</param>
    public WorkspacePath? Find(string written, IReadOnlyList<string> starts, WorkspacePath near)
    {
        if (written.StartsWith(Module, StringComparison.Ordinal))
            return InElixirModule(written[Module.Length..].Split('.'), near);

        written = (
            written.StartsWith("file://", StringComparison.Ordinal)
                ? Uri.UnescapeDataString(written["file://".Length..])
                : written
        ).Replace('\\', '/');
        if (
            written.Contains('\0')
            || written.Contains("node_modules/", StringComparison.Ordinal)
            || written.Contains("site-packages/", StringComparison.Ordinal)
        )
        {
            return null;
        }
        if (IsRooted(written))
            return Absolute(written);

        var fromStarts = starts
            .Select(start => start.Replace('\\', '/'))
            .Select(start =>
                IsRooted(start) ? Absolute($"{start.TrimEnd('/')}/{written}") : Relative($"{start}/{written}", near)
            );
        return Nearest(fromStarts.OfType<WorkspacePath>(), near) ?? Relative(written, near) ?? InGoModule(written);
    }

    private static bool IsRooted(string path) => path is ['/', ..] or [_, ':', '/', ..];

    private static WorkspacePath? Nearest(IEnumerable<WorkspacePath> files, WorkspacePath near) =>
        files
            .OrderByDescending(file => file.Value.AsSpan().CommonPrefixLength(near.Value + "/"))
            .Select(WorkspacePath? (file) => file)
            .FirstOrDefault();

    [GeneratedRegex(@"\bdefmodule\s+([\w.]+)")]
    private static partial Regex Definition();

    private WorkspacePath? Listed(WorkspacePath file) =>
        Listing.Contains(file) ? file : InAnyCase[file.Value].Select(WorkspacePath? (found) => found).FirstOrDefault();

    private WorkspacePath? Relative(string path, WorkspacePath near) =>
        (near.IsOutside ? WorkspacePath.Root : near)
            .AndAbove()
            .Select(folder => Listed(Root.Resolve(folder, path)))
            .FirstOrDefault(file => file is not null);

    /// <summary>Of a path from elsewhere, the longest end counts that is a path from the workspace.</summary>
    private WorkspacePath? Absolute(string path)
    {
        if (Path.IsPathRooted(path) && Root.Relative(Disk.RealPath(path)) is { IsOutside: false } here)
            return Listed(here);
        var parts = WorkspacePath.Root.Join(path).Value.Split('/');
        return parts
            .Select((_, skipped) => Listed(new(string.Join('/', parts[skipped..]))))
            .FirstOrDefault(file => file is not null);
    }

    private WorkspacePath? InGoModule(string path) =>
        workspace
            .Projects.Where(project =>
                project.Kind == "go" && path.StartsWith(project.Discovered.Name + "/", StringComparison.Ordinal)
            )
            .MaxBy(project => project.Discovered.Name.Length)
            is { } module
            ? Listed(module.Folder.Join(path[module.Discovered.Name.Length..]))
            : null;

    /// <summary>A module that no file names in full is defined inside another.</summary>
    private WorkspacePath? InElixirModule(string[] parts, WorkspacePath near) =>
        parts
            .Select((_, dropped) => Nearest(ElixirModules[string.Join('.', parts[..^dropped])], near))
            .FirstOrDefault(file => file is not null);
}

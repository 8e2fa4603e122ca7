using System.Text.RegularExpressions;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Coverage;

/// <summary>
/// Finds the source file that a report names. The report may come from another folder, machine or operating system.
/// </summary>
internal sealed partial class SourceFinder(Workspace workspace)
{
    /// <summary>
    /// Where pando's report for Mix does not know a module's file, it has <c>defmodule My.Module</c> for the path.
    /// </summary>
    private const string ElixirModulePrefix = "defmodule ";
    private const string FileUrlPrefix = "file://";

    private FileListing Listing => workspace.Checkout.Sources.Listing;

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private ILookup<string, WorkspacePath> FilesIgnoringCase =>
        field ??= Listing.Files.ToLookup(file => file.Value, StringComparer.OrdinalIgnoreCase);

    private ILookup<string, WorkspacePath> FilesByElixirModule =>
        field ??= Listing
            .Files.Where(file => file.Name.EndsWith(".ex"))
            .SelectMany(ReadElixirModules, (file, module) => (Module: module, File: file))
            .ToLookup(pair => pair.Module, pair => pair.File);

    /// <summary>
    /// The source file that a path in a report means. Null for what is not a source of the workspace, such as generated
    /// code, a package or the runtime.
    /// </summary>
    /// <param name="reportedPath">The path in the report.</param>
    /// <param name="sourceRoots">The folders that the report says its paths start in.</param>
    /// <param name="workingFolder">The folder where the report was made.</param>
    public WorkspacePath? Find(string reportedPath, IReadOnlyList<string> sourceRoots, WorkspacePath workingFolder)
    {
        if (reportedPath.StartsWith(ElixirModulePrefix, StringComparison.Ordinal))
            return FindElixirModule(reportedPath[ElixirModulePrefix.Length..], workingFolder);

        var path = NormalizePath(reportedPath);

        // No file has a null character in its path, and .NET's path methods throw on one.
        if (path.Contains('\0') || IsInstalledPackage(path))
            return null;
        if (IsRooted(path))
            return FindAbsolute(path);

        var underRoots = sourceRoots.Select(root => FindUnderRoot(root, path, workingFolder)).OfType<WorkspacePath>();
        return ChooseNearest(underRoots, workingFolder) ?? FindRelative(path, workingFolder) ?? FindInGoModule(path);
    }

    private static string NormalizePath(string path)
    {
        if (!path.StartsWith(FileUrlPrefix, StringComparison.Ordinal))
            return path.Replace('\\', '/');

        // A Windows path is file:///C:/a as a URL, or file://server/share/a.
        var inUrl = Uri.UnescapeDataString(path[FileUrlPrefix.Length..]).Replace('\\', '/');
        if (inUrl is ['/', _, ':', '/', ..])
            return inUrl[1..];
        return OperatingSystem.IsWindows() && !IsRooted(inUrl) ? $"//{inUrl}" : inUrl;
    }

    private static bool IsInstalledPackage(string path) =>
        path.Contains("node_modules/", StringComparison.Ordinal)
        || path.Contains("site-packages/", StringComparison.Ordinal);

    /// <summary>Recognises both Unix and Windows paths, on any system.</summary>
    private static bool IsRooted(string path) => path is ['/', ..] or [_, ':', '/', ..];

    /// <summary>The file whose path has the longest start in common with the folder. Null if there are none.</summary>
    private static WorkspacePath? ChooseNearest(IEnumerable<WorkspacePath> files, WorkspacePath folder)
    {
        var candidates = files.ToList();
        if (candidates.Count == 0)
            return null;

        var prefix = folder.Value + "/";
        return candidates.MaxBy(file => file.Value.AsSpan().CommonPrefixLength(prefix));
    }

    [GeneratedRegex(@"\bdefmodule\s+([\w.]+)")]
    private static partial Regex ModuleDefinition();

    private IEnumerable<string> ReadElixirModules(WorkspacePath file)
    {
        var source = Root.ReadTextOrEmpty(file);
        return ModuleDefinition().Matches(source).Select(match => match.Groups[1].Value);
    }

    /// <summary>The source file with this path or, if there is none, with this path in another letter case.</summary>
    private WorkspacePath? FindListed(WorkspacePath file)
    {
        if (Listing.Contains(file))
            return Listing.GetSpelling(file);

        var matches = FilesIgnoringCase[file.Value];
        return matches.Any() ? matches.First() : null;
    }

    private WorkspacePath? FindUnderRoot(string sourceRoot, string path, WorkspacePath workingFolder)
    {
        var root = sourceRoot.Replace('\\', '/');
        if (IsRooted(root))
            return FindAbsolute($"{root.TrimEnd('/')}/{path}");

        return FindRelative($"{root}/{path}", workingFolder);
    }

    /// <summary>Tries the path from the working folder, and then from each folder above that.</summary>
    private WorkspacePath? FindRelative(string path, WorkspacePath workingFolder)
    {
        var start = workingFolder.IsOutside ? WorkspacePath.Root : workingFolder;
        foreach (var folder in start.SelfAndAncestors())
        {
            if (FindListed(Root.Resolve(folder, path)) is { } file)
                return file;
        }

        return null;
    }

    /// <summary>
    /// A path from another checkout is matched by its longest ending that is a path in this workspace.
    /// </summary>
    private WorkspacePath? FindAbsolute(string path)
    {
        // Only a path in this system's own form can be in this checkout: on Linux, C:/repo/a.cs cannot.
        if (Path.IsPathRooted(path) && Root.ToRelative(Disk.GetRealPath(path)) is { IsOutside: false } localPath)
            return FindListed(localPath);

        var segments = WorkspacePath.Root.Join(path).Value.Split('/');
        for (var start = 0; start < segments.Length; start++)
        {
            var ending = new WorkspacePath(string.Join('/', segments[start..]));
            if (FindListed(ending) is { } file)
                return file;
        }

        return null;
    }

    /// <summary>Go names a file by its import path, which starts with the name of its module.</summary>
    private WorkspacePath? FindInGoModule(string importPath)
    {
        var module = workspace
            .Projects.Where(project => project.Kind == ProjectKinds.Go)
            .Where(project => importPath.StartsWith(project.Discovered.Name + "/", StringComparison.Ordinal))
            .MaxBy(project => project.Discovered.Name.Length);
        if (module is null)
            return null;

        return FindListed(module.Folder.Join(importPath[module.Discovered.Name.Length..]));
    }

    /// <summary>A module that no file names in full is nested in another, so shorter names are tried too.</summary>
    private WorkspacePath? FindElixirModule(string moduleName, WorkspacePath workingFolder)
    {
        var segments = moduleName.Split('.');
        for (var length = segments.Length; length > 0; length--)
        {
            var files = FilesByElixirModule[string.Join('.', segments[..length])];
            if (ChooseNearest(files, workingFolder) is { } file)
                return file;
        }

        return null;
    }
}

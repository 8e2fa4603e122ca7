using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>
/// Finds the files that make up a custom executor, the program that a task names with <c>executor: file:PATH</c>. They
/// are inputs of each task that uses it.
/// </summary>
internal sealed partial class ExecutorFiles(Checkout checkout)
{
    /// <summary>What Node may append to the path of an import.</summary>
    private static readonly string[] ImportSuffixes = ["", ".js", ".json", "/index.js"];

    /// <summary>Returns the file, or the folder's sources, with all that they import by a relative path.</summary>
    /// <param name="path">The full path of the executor's file or folder.</param>
    /// <param name="watch">The config's <c>watch</c> patterns, which say what the sources of a folder are.</param>
    public List<WorkspacePath> Find(string path, ConfigNode? watch)
    {
        if (!Directory.Exists(path))
            return Graphs.FindReachable([checkout.Root.ToRelative(path)], FindImports);

        // An import inside the folder is not followed. It is a source already, or else the executor's own install or
        // build wrote it, and that must not change the executor's hash.
        var folder = checkout.Root.ToRelative(path);
        var files = Graphs.FindReachable(FindSources(folder, watch), file =>
            FindImports(file).Where(import => !folder.Contains(import))
        );
        return [.. files.Order()];
    }

    [GeneratedRegex("""\b(?:from|import|require)\s*\(?\s*['"](\.\.?(?:/|(?<backslash>\\))[^'"]+)['"]""")]
    private static partial Regex RelativeImport();

    private IEnumerable<WorkspacePath> FindSources(WorkspacePath folder, ConfigNode? watch)
    {
        if (watch is not null)
        {
            var patterns = watch.Items.Select(item => (item["pattern"] ?? item).Text!).ToList();
            return GlobSet.Find(checkout.Root, [GlobSet.Parse(folder, patterns)]);
        }

        var listed = checkout.Sources.Listing.GetFilesUnder(folder);
        if (!listed.IsEmpty)
            return listed.ToArray();

        // git ignores the folder, or it lies outside the workspace.
        return Disk.Walk(checkout.Root, folder, subfolder => subfolder.Name is not "node_modules");
    }

    private IEnumerable<WorkspacePath> FindImports(WorkspacePath file)
    {
        if (Path.GetExtension(file.Name) is not (".js" or ".mjs" or ".cjs"))
            return [];

        var text = checkout.Root.ReadTextOrEmpty(file);
        return RelativeImport()
            .Matches(text)
            .Where(import => OperatingSystem.IsWindows() || !import.Groups["backslash"].Success)
            .Select(import => checkout.Root.Resolve(file.Parent, import.Groups[1].Value))
            .SelectMany(target => ImportSuffixes.Select(suffix => new WorkspacePath(target.Value + suffix)))
            .Where(candidate => File.Exists(checkout.Root.ToAbsolute(candidate)));
    }
}

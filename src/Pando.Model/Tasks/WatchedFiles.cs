namespace Pando.Model.Tasks;

/// <summary>Files that make a task with <see cref="UpToDateRules"/> run again when they change.</summary>
/// <param name="Folder">Where the patterns start, relative to the project's folder.</param>
/// <param name="Patterns">Globs, where a leading <c>!</c> excludes.</param>
/// <param name="ByTimestamp">Whether a file's timestamp counts, in place of its content.</param>
internal sealed record WatchedFiles(string Folder, IReadOnlyList<string> Patterns, bool ByTimestamp);

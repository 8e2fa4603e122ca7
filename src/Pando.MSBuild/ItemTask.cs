using Microsoft.Build.Framework;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>
/// The base of <see cref="RecordItems"/> and <see cref="RecallItems"/>, two MSBuild tasks that pando adds to a build. A
/// project that hits the cache runs no targets, so the items that its targets add are kept in a file, the record.
/// <c>SharedItems.targets</c> names the tasks and their properties, and MSBuild needs them public.
/// </summary>
public abstract class ItemTask : Microsoft.Build.Utilities.Task
{
    /// <summary>The path of the record, which may be relative to <see cref="ProjectFolder"/>.</summary>
    [Required]
    public string Record { get; set; } = "";

    [Required]
    public string ProjectFolder { get; set; } = "";

    /// <summary>NuGet's package folder, or empty.</summary>
    public string PackageFolder { get; set; } = "";

    /// <summary>The items that the project has now.</summary>
    public ITaskItem[] Items { get; set; } = [];

    protected string GetFullPath(string path) => Path.GetFullPath(path.Replace('\\', '/'), ProjectFolder);

    /// <summary>
    /// The item's path, in a form that is the same in every checkout: relative to the project's folder, or starting
    /// with <c>$packages/</c>.
    /// </summary>
    protected string GetSource(ITaskItem item)
    {
        var path = GetFullPath(item.ItemSpec);
        var isInPackage = PackageFolder != "" && path.StartsWith(PackageFolder, WorkerPaths.Comparison);
        var source = isInPackage
            ? RecordedItem.PackagePrefix + Path.GetRelativePath(PackageFolder, path)
            : Path.GetRelativePath(ProjectFolder, path);
        return source.Replace('\\', '/');
    }
}

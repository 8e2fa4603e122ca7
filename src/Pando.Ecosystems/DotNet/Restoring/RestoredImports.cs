using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>
/// The two files through which a restore brings the props and targets of packages into a project, such as
/// <c>obj/App.csproj.nuget.g.props</c> and <c>obj/App.csproj.nuget.g.targets</c>.
/// </summary>
internal static class RestoredImports
{
    public static IEnumerable<string> GetPaths(Evaluation evaluation)
    {
        foreach (var folder in evaluation.GetPaths("MSBuildProjectExtensionsPath"))
        {
            var stem = Path.Join(folder, Path.GetFileName(evaluation.Project));
            yield return stem + ".nuget.g.props";
            yield return stem + ".nuget.g.targets";
        }
    }

    /// <summary>Hashes the two files. Gives the default hash if they import nothing, or the restore failed.</summary>
    public static Digest ComputeHash(Evaluation evaluation)
    {
        var texts = new List<string>();
        Disk.Try(() => texts.AddRange(GetPaths(evaluation).Select(file => TextFile.TryRead(file) ?? "")));

        var hasFailed = texts.Exists(text => text.Contains(">False</RestoreSuccess>", StringComparison.Ordinal));
        var hasImports = texts.Exists(text => text.Contains("<Import ", StringComparison.Ordinal));
        return hasImports && !hasFailed ? Digest.Compute(texts) : default;
    }
}

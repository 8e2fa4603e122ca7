using Pando.Ecosystems.DotNet.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>The two files through which a restore brings the props and targets of packages into a project.</summary>
internal static class RestoredImports
{
    public static IEnumerable<string> FilesOf(Evaluation evaluation) =>
        evaluation
            .Paths("MSBuildProjectExtensionsPath")
            .Select(folder => Path.Join(folder, Path.GetFileName(evaluation.Project)))
            .SelectMany(stem => new[] { stem + ".nuget.g.props", stem + ".nuget.g.targets" });

    /// <summary>A hash of the two files. It is the default if they import nothing, or if the restore failed.</summary>
    public static Digest Read(Evaluation evaluation)
    {
        var texts = new List<string>();
        Disk.Try(() => texts.AddRange(FilesOf(evaluation).Select(file => TextFile.TryRead(file) ?? "")));
        var hasFailed = texts.Exists(text => text.Contains(">False</RestoreSuccess>", StringComparison.Ordinal));
        var importsAny = texts.Exists(text => text.Contains("<Import ", StringComparison.Ordinal));
        return importsAny && !hasFailed ? Digest.Of(texts) : default;
    }
}

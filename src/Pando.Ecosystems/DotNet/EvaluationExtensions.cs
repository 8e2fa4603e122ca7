using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>Reads properties and paths from an evaluation, which has one set of them per target framework.</summary>
internal static class EvaluationExtensions
{
    private static readonly string[] BuildFolderProperties =
    [
        "BaseOutputPath",
        "OutDir",
        "BaseIntermediateOutputPath",
        "IntermediateOutputPath",
        "MSBuildProjectExtensionsPath",
    ];

    extension(Evaluation evaluation)
    {
        public bool HasError => evaluation.Error != "";

        /// <summary>Each path where NuGet would keep the project's lockfile.</summary>
        public IEnumerable<string> LockfilePaths
        {
            get
            {
                var projectName = Path.GetFileNameWithoutExtension(evaluation.Project);
                string[] defaultNames = ["packages.lock.json", $"packages.{projectName}.lock.json"];
                return evaluation.GetPaths("NuGetLockFilePath").Concat(defaultNames.Select(evaluation.GetFullPath));
            }
        }

        /// <summary>
        /// The folders that only builds write to, such as <c>bin</c> and <c>obj</c>. An output folder that contains the
        /// project file holds sources too, and is left out.
        /// </summary>
        public IEnumerable<string> BuildFolders
        {
            get
            {
                var folders = BuildFolderProperties.SelectMany(evaluation.GetPaths);

                // A project that could not be evaluated has no properties, so the SDK's defaults are assumed.
                if (evaluation.Frameworks.Count == 0)
                    folders = [evaluation.GetFullPath("bin"), evaluation.GetFullPath("obj")];

                return folders
                    .Distinct(PathCase.Comparer)
                    .Where(folder => !FullPaths.IsAtOrUnder(evaluation.Project, folder));
            }
        }

        public bool HasFeature(ProjectFeatures feature) => (evaluation.Features & feature) == feature;

        /// <summary>The value of a property under the first target framework that sets it.</summary>
        public string? GetProperty(string name) =>
            evaluation
                .Frameworks.Select(framework => framework.GetValueOrDefault(name))
                .FirstOrDefault(value => value is not null);

        /// <summary>Whether a property has this value, in any letter case, under any target framework.</summary>
        public bool HasValue(string name, string value) =>
            evaluation.Frameworks.Exists(framework =>
                value.Equals(framework.GetValueOrDefault(name), StringComparison.OrdinalIgnoreCase)
            );

        /// <summary>Whether a property is <c>true</c> under any target framework.</summary>
        public bool IsTrue(string name) => evaluation.HasValue(name, "true");

        /// <summary>The distinct full paths that a property names, across all target frameworks.</summary>
        public IEnumerable<string> GetPaths(string name) =>
            evaluation
                .Frameworks.Select(framework => framework.GetValueOrDefault(name))
                .OfType<string>()
                .Select(evaluation.GetFullPath)
                .Distinct(PathCase.Comparer);

        /// <summary>Resolves a path as the project file would write it, from the project's folder.</summary>
        public string GetFullPath(string path) => FullPaths.Resolve(path, Path.GetDirectoryName(evaluation.Project)!);
    }
}

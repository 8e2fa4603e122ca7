using System.Text.RegularExpressions;
using Microsoft.Build.Construction;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Exceptions;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>
/// Finds the paths in a project file of the repository or of a package that evaluation does not report: those in imports that matched
/// nothing, in property functions, and in targets, which have not run.
/// </summary>
internal sealed partial class FileScanner(
    Project project,
    ProjectRootElement file,
    Evaluation evaluation,
    ProjectFiles files
)
{
    private static readonly HashSet<string> Destinations =
    [
        "Copy.DestinationFiles",
        "Copy.DestinationFolder",
        "Move.DestinationFiles",
        "Move.DestinationFolder",
        "WriteLinesToFile.File",
        "Touch.Files",
        "ZipDirectory.DestinationFile",
        "Unzip.DestinationFolder",
        "WriteCodeFragment.OutputFile",
        "Exec.Outputs",
    ];

    /// <summary>A reference that is added before one of these targets is still built and compiled against.</summary>
    private static readonly HashSet<string> BeforeReferences = new(
        [
            "BeforeBuild",
            "PrepareForBuild",
            "BeforeResolveReferences",
            "AssignProjectConfiguration",
            "PrepareProjectReferences",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>
    /// The usual test packages hook these into VSTest's target. They matter only with a collector or with
    /// Microsoft.Testing.Platform, and would otherwise cost each test project a start of <c>dotnet test</c>.
    /// </summary>
    private static readonly HashSet<string> IdleTestHooks =
    [
        "SetXPlatDataCollectorPath",
        "_MTPBeforeVSTest",
        "_SetCustomVSTargetForVSTest",
        "_ValidateVSTestProperties",
    ];

    /// <summary>The items from which a project answers those that reference it.</summary>
    private static readonly HashSet<string> SharedItems = new(
        ["Content", "None", "ContentWithTargetPath", "_NoneWithTargetPath", "TargetPathWithTargetPlatformMoniker"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Dictionary<string, string> _setByTargets = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Expands properties as they would be inside the given file. What cannot be expanded yet becomes empty.</summary>
    public static string Expand(Project project, ProjectRootElement file, string text)
    {
        var own = text.Replace(
                "$(MSBuildThisFileDirectory)",
                ProjectCollection.Escape(file.DirectoryPath + Path.DirectorySeparatorChar),
                StringComparison.OrdinalIgnoreCase
            )
            .Replace(
                "$(MSBuildThisFileFullPath)",
                ProjectCollection.Escape(file.FullPath),
                StringComparison.OrdinalIgnoreCase
            );
        try
        {
            // Items are left alone, since what they hold depends on the files that exist now.
            return own.Contains("$(", StringComparison.Ordinal)
                ? project.ExpandString(own.Replace("@(", "%40(", StringComparison.Ordinal))
                : own;
        }
        catch (InvalidProjectFileException)
        {
            return "";
        }
    }

    public void Scan()
    {
        foreach (
            var import in file.Imports.Where(import => import.Sdk == "").SelectMany(import => Values(import.Project))
        )
        {
            Add(
                Paths.IsPattern(import) ? evaluation.Searches : evaluation.Imports,
                Paths.Full(file.DirectoryPath, import)
            );
        }

        foreach (Match call in FileFunction().Matches(File.ReadAllText(file.FullPath)))
        {
            var path = Paths.Full(
                project.DirectoryPath,
                Expand(project, file, call.Groups["path"].Value.Trim().Trim('\'', '"', '`'))
            );
            if (call.Groups["folder"].Success && path is not null)
                Add(evaluation.Searches, Path.Join(path, "*"));
            else
                Add(call.Groups["probe"].Success ? evaluation.Probes : evaluation.Imports, path);
        }

        foreach (var task in file.UsingTasks)
            Add(evaluation.Files, Paths.Full(file.DirectoryPath, Expand(project, file, task.AssemblyFile)));
        foreach (var target in file.Targets)
            Scan(target);
    }

    private void Scan(ProjectTargetElement target)
    {
        if (!IdleTestHooks.Contains(target.Name))
            evaluation.Targets.UnionWith(Paths.Split($"{target.Name};{target.BeforeTargets};{target.AfterTargets}"));
        foreach (
            var property in target
                .PropertyGroups.SelectMany(group => group.Properties)
                .Where(property => project.GetProperty(property.Name) is null)
        )
        {
            _setByTargets[property.Name] = WithTargetProperties(property.Value);
        }
        if (ChangesSharedItems(target))
            evaluation.Features |= ProjectFeatures.ChangesSharedItems;

        Reads(target.Inputs);
        Writes(target.Outputs);
        foreach (var item in target.ItemGroups.SelectMany(group => group.Items))
        {
            Reads(item.Include, item.Exclude);
            foreach (
                var late in item.ItemType == "ProjectReference" && IsAddedInEveryBuild(item, target)
                    ? Values(item.Include)
                        .Select(value => Paths.FileIn(project.DirectoryPath, value))
                        .Where(File.Exists)
                    : []
            )
            {
                evaluation.NotForCode.UnionWith(
                    late != project.FullPath && evaluation.References.TryAdd(late!, "") ? [late!] : []
                );
            }
        }

        foreach (var property in target.PropertyGroups.SelectMany(group => group.Properties))
            Mentions(property.Value, project.DirectoryPath);
        foreach (
            var (task, name, value) in target.Tasks.SelectMany(task =>
                task.Parameters.Select(parameter => (task, parameter.Key, parameter.Value))
            )
        )
        {
            if (Destinations.Contains($"{task.Name}.{name}"))
                Writes(value);
            else if (task.Name == "Exec" && name == "Command")
                Runs(value, WorkingFolder(task.GetParameter("WorkingDirectory")));
            else if (task.Name is not ("Message" or "Warning" or "Error" or "Delete" or "RemoveDir" or "MakeDir"))
                Mentions(value, project.DirectoryPath);
        }
    }

    private static bool ChangesSharedItems(ProjectTargetElement target)
    {
        var items = target.ItemGroups.SelectMany(group => group.Items).ToList();
        var outputs = target.Tasks.SelectMany(task => task.Outputs);
        return items.Exists(item => SharedItems.Contains(item.ItemType))
            || items.SelectMany(item => item.Metadata).Any(metadata => metadata.Name == "CopyToOutputDirectory")
            || outputs.Any(output => SharedItems.Contains(output.ItemType));
    }

    /// <summary>Any other reference in a target is only an input.</summary>
    private bool IsAddedInEveryBuild(ProjectItemElement item, ProjectTargetElement target)
    {
        try
        {
            return Paths.Split($"{target.BeforeTargets};{target.AfterTargets}").Any(BeforeReferences.Contains)
                && new[] { target.Condition, item.Parent.Condition, item.Condition }.All(condition =>
                    condition == "" || project.CreateProjectInstance().EvaluateCondition(condition)
                );
        }
        catch (InvalidProjectFileException)
        {
            return false;
        }
    }

    /// <summary>One that depends on an item is not known, and the project's own stands in for it.</summary>
    private string WorkingFolder(string written) =>
        (
            written.Contains("%(", StringComparison.Ordinal) || written.Contains("@(", StringComparison.Ordinal)
                ? null
                : Values(written).Select(folder => Paths.Full(project.DirectoryPath, folder)).FirstOrDefault()
        ) ?? project.DirectoryPath;

    private void Reads(string includes, string excludes = "")
    {
        foreach (var value in Values(includes))
        {
            // A pattern from the file system's root is what remains when a property that a target sets is still empty.
            if (!Paths.IsPattern(value))
            {
                Add(evaluation.Files, Paths.FileIn(project.DirectoryPath, value));
            }
            else if (
                Paths.Full(project.DirectoryPath, value) is { } pattern
                && !Paths.IsPattern(pattern.Split(Path.DirectorySeparatorChar)[1])
                && !files.IsForeign(pattern)
            )
            {
                evaluation.Globs.Add(
                    string.Join(
                        "\n!",
                        Values(excludes)
                            .Select(exclude => Paths.Full(project.DirectoryPath, exclude))
                            .OfType<string>()
                            .Prepend(pattern)
                    )
                );
            }
        }
    }

    /// <summary><c>dotnet</c> takes a project by its folder too.</summary>
    private void Runs(string command, string folder)
    {
        Mentions(command, folder);
        List<string> words =
        [
            .. Word()
                .Matches(Expand(project, file, WithTargetProperties(command)))
                .Select(word => word.Groups["word"].Value),
            ".",
        ];
        var runsDotNet = words.Exists(word => Path.GetFileNameWithoutExtension(word) == "dotnet");

        // A script of the repository's may start dotnet in turn.
        if (runsDotNet || !files.IsForeign(file.FullPath))
            evaluation.Features |= ProjectFeatures.RunsPrograms;
        if (!runsDotNet)
            return;

        if (folder != project.DirectoryPath)
            evaluation.Files.UnionWith(ToolManifests.From(folder));
        foreach (var named in words.Select(word => Paths.Full(folder, word)).Where(Directory.Exists))
        {
            foreach (var other in Directory.GetFiles(named!, "*.??proj").Where(other => other != project.FullPath))
                Add(evaluation.Files, other);
        }
    }

    private void Mentions(string text, string folder)
    {
        var expanded = Expand(project, file, WithTargetProperties(text));
        foreach (
            var (value, isRedirected) in Word()
                .Matches(expanded)
                .Select(word => (word.Groups["word"].Value, word.Groups["to"].Success))
        )
        {
            if (isRedirected && value != "/dev/null")
                Add(evaluation.Writes, Paths.FileIn(folder, value));
            else
                Add(evaluation.Files, Paths.FileIn(folder, value));
        }

        foreach (var value in Paths.Split(expanded))
            Add(evaluation.Files, Paths.Full(folder, value) is { } path && File.Exists(path) ? path : null);
    }

    /// <summary>Of a destination that depends on an item, the folder before it is known.</summary>
    private void Writes(string text)
    {
        // Outside a build, GetFullPath would start at this process's folder, and not at the project's.
        var relative = WithTargetProperties(text)
            .Replace("]::GetFullPath(", "]::Combine(", StringComparison.OrdinalIgnoreCase);
        foreach (var value in Values(Transform().Replace(relative, "${to}")))
        {
            var cut = value.IndexOf("%(", StringComparison.Ordinal);
            var known = cut < 0 ? value : value[..(value.LastIndexOfAny(['/', '\\'], cut) + 1)];
            if (
                !known.Contains("@(", StringComparison.Ordinal)
                && Paths.Full(project.DirectoryPath, known) is { } path
                && path != Path.GetPathRoot(path)
            )
            {
                Add(evaluation.Writes, path);
            }
        }
    }

    private string[] Values(string text) => Paths.Split(Expand(project, file, WithTargetProperties(text)));

    private string WithTargetProperties(string text) =>
        _setByTargets.Aggregate(text, (partly, property) =>
            partly.Replace($"$({property.Key})", property.Value, StringComparison.OrdinalIgnoreCase)
        );

    private void Add(SortedSet<string> set, string? path)
    {
        if (path is not null && !files.IsForeign(path))
            set.Add(path);
    }

    [GeneratedRegex(
        """System\.IO\.(?:File\]::(?:ReadAll\w+|GetLastWriteTime\w*)|(?<probe>\w+\]::Exists)|(?<folder>Directory\]::Get(?:Files|Directories)))\((?<path>(?:[^(),]|(?<open>\()|(?<-open>\))|(?(open),|(?!)))*)"""
    )]
    private static partial Regex FileFunction();

    [GeneratedRegex("""(?<to>>\s*)?(?:"(?<word>[^"]*)"|'(?<word>[^']*)'|(?<word>[^\s;"'=<>|&]+))""")]
    private static partial Regex Word();

    [GeneratedRegex("""@\(\w+\s*->\s*'(?<to>[^']*)'\s*\)""")]
    private static partial Regex Transform();
}

using System.Text.RegularExpressions;
using Microsoft.Build.Construction;
using Microsoft.Build.Exceptions;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>Estimates, from their text, what the targets of one file would read and write in a build.</summary>
internal sealed partial class TargetScanner(ProjectContext context, ProjectRootElement file)
{
    private const string NoBuildChanges = "";

    /// <summary>Takes all that the scan finds.</summary>
    private readonly Evaluation _evaluation = context.Evaluation;

    /// <summary>
    /// The values of the properties that only the file's targets set, which the evaluated project lacks.
    /// </summary>
    private readonly Dictionary<string, string> _targetProperties = new(StringComparer.OrdinalIgnoreCase);

    public void Scan(ProjectTargetElement target)
    {
        RecordTargetNames(target);
        if (KnownTargets.ChangesSharedItems(target))
            _evaluation.Features |= ProjectFeatures.ChangesSharedItems;

        var properties = target.PropertyGroups.SelectMany(group => group.Properties).ToList();
        RememberTargetProperties(properties);

        AddInputs(target.Inputs, excludes: "");
        AddOutputs(target.Outputs);
        foreach (var item in target.ItemGroups.SelectMany(group => group.Items))
        {
            AddInputs(item.Include, item.Exclude);
            if (item.ItemType == "ProjectReference" && IsAddedInEveryBuild(item, target))
                AddReferences(item.Include);
        }

        foreach (var property in properties)
            AddMentionedPaths(property.Value, context.Folder);
        foreach (var task in target.Tasks)
            ScanTask(task);
    }

    /// <summary>A word of a command line, without its quotes. <c>redirect</c> is a <c>&gt;</c> before it.</summary>
    [GeneratedRegex("""(?<redirect>>\s*)?(?:"(?<word>[^"]*)"|'(?<word>[^']*)'|(?<word>[^\s;"'=<>|&]+))""")]
    private static partial Regex Word();

    /// <summary>A <c>mkdir</c> with its arguments, none of which is an input.</summary>
    [GeneratedRegex(@"\bmkdir\s[^;&|\n]*")]
    private static partial Regex MakeFolder();

    /// <summary>An item transform, as in <c>@(Files->'out/%(Filename)')</c>.</summary>
    [GeneratedRegex("""@\(\w+\s*->\s*'(?<result>[^']*)'\s*\)""")]
    private static partial Regex Transform();

    private static string GetWord(Match match)
    {
        var word = match.Groups["word"].Value;
        return OperatingSystem.IsWindows() ? WindowsCommands.RemoveEchoMark(word) : word;
    }

    /// <summary>
    /// While its property is empty, <c>$(Folder)/**/*.cs</c> becomes <c>/**/*.cs</c>, which would search the whole
    /// disk.
    /// </summary>
    private static bool SearchesWholeDisk(string include, string fullPattern)
    {
        var root = Path.GetPathRoot(fullPattern)!;
        if (Paths.IsPattern(root))
            return true;

        // A workspace may be a whole drive or share, so on Windows only a pattern that names neither is left out.
        var lacksDrive = Path.IsPathRooted(include) && !Path.IsPathFullyQualified(include);
        if (OperatingSystem.IsWindows() && !lacksDrive)
            return false;

        var names = fullPattern[root.Length..].TrimStart(Path.DirectorySeparatorChar);
        return Paths.IsPattern(names.Split(Path.DirectorySeparatorChar)[0]);
    }

    /// <summary>
    /// Keeps the part of a path that is known before a build: <c>out/%(Filename).txt</c> gives <c>out/</c>.
    /// </summary>
    private static string CutAtMetadata(string path)
    {
        var metadataStart = path.IndexOf("%(", StringComparison.Ordinal);
        if (metadataStart < 0)
            return path;

        var lastSlash = path.LastIndexOfAny(['/', '\\'], metadataStart);
        return path[..(lastSlash + 1)];
    }

    /// <summary>
    /// Records the target's name, and the targets that it hooks into. A test package's hook that does nothing is left
    /// out, since a recorded hook makes pando run the tests in a slower way.
    /// </summary>
    private void RecordTargetNames(ProjectTargetElement target)
    {
        if (!KnownTargets.IsIdleTestHook(target))
            _evaluation.Targets.UnionWith(Paths.Split($"{target.Name};{target.BeforeTargets};{target.AfterTargets}"));
    }

    private void RememberTargetProperties(List<ProjectPropertyElement> properties)
    {
        foreach (var property in properties.Where(property => context.Project.GetProperty(property.Name) is null))
            _targetProperties[property.Name] = InsertTargetProperties(property.Value);
    }

    private void ScanTask(ProjectTaskElement task)
    {
        foreach (var (parameter, value) in task.Parameters)
        {
            if (KnownTargets.IsDestination(task, parameter))
                AddOutputs(value);
            else if (task.Name == "Exec" && parameter == "Command")
                ScanCommand(value, GetWorkingFolder(task));
            else if (!KnownTargets.ReadsNoFiles(task))
                AddMentionedPaths(value, context.Folder);
        }
    }

    /// <summary>
    /// Whether the target adds the reference early enough for it to be built, under conditions that hold. Only such a
    /// reference is a dependency. Any other in a target is just an input file.
    /// </summary>
    private bool IsAddedInEveryBuild(ProjectItemElement item, ProjectTargetElement target)
    {
        string[] conditions = [target.Condition, item.Parent.Condition, item.Condition];
        return KnownTargets.RunsBeforeReferences(target) && conditions.All(IsTrue);
    }

    private bool IsTrue(string condition)
    {
        try
        {
            return condition == "" || context.Project.CreateProjectInstance().EvaluateCondition(condition);
        }
        catch (InvalidProjectFileException)
        {
            return false;
        }
    }

    private void AddReferences(string include)
    {
        foreach (var value in ExpandList(include))
        {
            var path = Paths.ResolveLikelyFile(context.Folder, value);
            if (!File.Exists(path) || context.IsOwnFile(path))
                continue;

            var isNew = _evaluation.References.TryAdd(path, NoBuildChanges);
            if (isNew)
                _evaluation.BuildOnlyReferences.Add(path);
        }
    }

    /// <summary>The project's folder stands in for one that is not given, or that depends on an item.</summary>
    private string GetWorkingFolder(ProjectTaskElement task)
    {
        var text = task.GetParameter("WorkingDirectory");
        if (Paths.DependsOnItems(text))
            return context.Folder;

        return ExpandList(text).Select(context.Resolve).FirstOrDefault() ?? context.Folder;
    }

    private void AddInputs(string includes, string excludes)
    {
        foreach (var value in ExpandList(includes))
        {
            if (Paths.IsPattern(value))
                AddInputPattern(value, excludes);
            else
                context.AddInputFile(Paths.ResolveLikelyFile(context.Folder, value));
        }
    }

    private void AddInputPattern(string include, string excludes)
    {
        var pattern = context.Resolve(include);
        if (pattern is null || context.Files.IsInSdkOrPackage(pattern))
            return;

        if (SearchesWholeDisk(include, pattern))
            return;

        // An entry has one pattern a line, with ! before each exclude.
        var excluded = Paths.ResolveAll(context.Folder, ExpandList(excludes));
        _evaluation.Globs.Add(string.Join("\n!", excluded.Prepend(pattern)));
    }

    private void AddOutputs(string text)
    {
        // Outside a build, $([System.IO.Path]::GetFullPath('out')) would start at this process's folder, and not at the
        // project's. Combine leaves the path relative, so that it is resolved from the project's folder below.
        var relative = InsertTargetProperties(text)
            .Replace("]::GetFullPath(", "]::Combine(", StringComparison.OrdinalIgnoreCase);
        foreach (var value in ExpandList(Transform().Replace(relative, "${result}")))
        {
            // The items of a list such as @(Files) are known only in a build.
            var knownPart = CutAtMetadata(value);
            if (knownPart.Contains("@(", StringComparison.Ordinal))
                continue;

            // The root of the file system is what remains of a path such as $(Folder)/ while the property is empty.
            var path = context.Resolve(knownPart);
            if (path != Path.GetPathRoot(path))
                context.AddPath(_evaluation.WrittenPaths, path);
        }
    }

    /// <summary>
    /// Records the files that an <c>Exec</c> command mentions, and the projects that it may pass to <c>dotnet</c>.
    /// </summary>
    private void ScanCommand(string command, string folder)
    {
        AddMentionedPaths(command, folder);
        var words = Word().Matches(Expand(command)).Select(GetWord).ToList();
        if (OperatingSystem.IsWindows())
        {
            foreach (var program in words.SelectMany(WindowsCommands.GetProgramFiles))
                context.AddInputFile(Paths.ResolveLikelyFile(folder, program));
        }

        var runsDotNet = words.Exists(word => WorkerPaths.AreSame(Path.GetFileNameWithoutExtension(word), "dotnet"));

        // A script of the repository's may start dotnet in turn.
        if (runsDotNet || !context.Files.IsInSdkOrPackage(file.FullPath))
            _evaluation.Features |= ProjectFeatures.RunsPrograms;
        if (!runsDotNet)
            return;

        // The tool manifests above the project's own folder are inputs already, through the RunsPrograms feature.
        if (!context.IsOwnFolder(folder))
            _evaluation.Files.UnionWith(ToolManifests.GetCandidates(folder));

        // dotnet takes a project by its folder too, and by default from the current one.
        var namedFolders = Paths.ResolveGuesses(folder, words.Append(".")).Where(Directory.Exists);
        var projectFiles = namedFolders.SelectMany(named => Directory.GetFiles(named, "*.??proj"));
        foreach (var projectFile in projectFiles.Where(path => !context.IsOwnFile(path)))
            context.AddInputFile(projectFile);
    }

    /// <summary>Adds each word that may be a file: as an output after a redirection, and else as an input.</summary>
    private void AddMentionedPaths(string text, string folder)
    {
        var expanded = MakeFolder().Replace(Expand(text), "");
        foreach (Match match in Word().Matches(expanded))
        {
            var word = GetWord(match);
            var isWritten = match.Groups["redirect"].Success && word != "/dev/null";
            var set = isWritten ? _evaluation.WrittenPaths : _evaluation.Files;
            context.AddPath(set, Paths.ResolveLikelyFile(folder, word));
        }

        // A path with spaces in it is no single word.
        foreach (var path in Paths.ResolveGuesses(folder, Paths.Split(expanded)).Where(File.Exists))
            context.AddInputFile(path);
    }

    private string[] ExpandList(string text) => Paths.Split(Expand(text));

    private string Expand(string text) => context.Expand(file, InsertTargetProperties(text));

    private string InsertTargetProperties(string text)
    {
        foreach (var (name, value) in _targetProperties)
            text = text.Replace($"$({name})", value, StringComparison.OrdinalIgnoreCase);
        return text;
    }
}

using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>Finds the versions in <c>Directory.Packages.props</c> that no project uses.</summary>
/// <param name="projects">The projects that take their package versions from such a file.</param>
/// <param name="dotNet">What the .NET tasks share.</param>
internal sealed partial class UnusedVersionsAction(IReadOnlyList<DotNetProject> projects, DotNetContext dotNet)
    : TaskAction
{
    /// <summary>Every file that may declare a version or reference a package, whether it is loaded or not.</summary>
    public static readonly FileGroup ProjectFiles = new(
        [],
        [GlobSet.Parse(WorkspacePath.Root, ["**/*.{*proj,props,targets,projitems}"])]
    )
    {
        ExcludesIgnoredFiles = true,
    };

    public override bool IsBuiltIn => true;

    /// <summary>The projects whose central versions pin transitive packages too. Only these need a restore.</summary>
    private List<DotNetProject> PinningProjects =>
        field ??= [.. projects.Where(project => project.Declared.IsTrue("CentralPackageTransitivePinningEnabled"))];

    /// <summary>The check runs inside pando, so this command is never started. It repeats the check by hand.</summary>
    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        ["pando", "check", "--only", CheckNames.UnusedDeps];

    public override ActionRequirements GetRequirements(TaskCall call)
    {
        foreach (var project in PinningProjects)
            dotNet.Restorer.Register(project, dotNet.Properties);

        dotNet.Restorer.KeepsLockfiles |= call.KeepsLockfiles;
        return PinningProjects.Count == 0
            ? ActionRequirements.None
            : new ActionRequirements([MSBuildClaims.SharedWithBuilds]);
    }

    public override bool Prepare(TaskCall call, ActionContext context)
    {
        foreach (var project in PinningProjects)
        {
            if (!dotNet.Restorer.EnsureRestored(project, dotNet.Properties, force: false, context))
                return false;
        }

        return true;
    }

    public override void AddToKey(TaskCall call, KeyParts key) =>
        key.AddSecret(KeyPartKind.Setting, "packages in use", GetEvaluatedPackageIds().Order(StringComparer.Ordinal));

    public override Work CreateWork(TaskCall call) => new InProcessWork(ReportUnusedVersions);

    [GeneratedRegex(@"<!--[\s\S]*?-->")]
    private static partial Regex XmlComment();

    /// <summary>Matches a <c>PackageVersion</c> item with a literal id: no expression, list or wildcard.</summary>
    [GeneratedRegex("""<PackageVersion\s[^>]*?\bInclude\s*=\s*["'](?<id>[^"'$@%;*]+)["']""", RegexOptions.IgnoreCase)]
    private static partial Regex VersionItem();

    /// <summary>Matches any other item with "Package" in its type, such as <c>PackageReference</c>.</summary>
    [GeneratedRegex(
        """<(?!PackageVersion\b)\w*Package\w*\s(?:"[^"]*"|[^>"])*?\bInclude\s*=\s*["'](?<id>[^"']+)["']""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex ReferenceItem();

    /// <summary>Reads a file without its XML comments. Their line breaks stay, so line numbers do not change.</summary>
    private static string ReadWithoutComments(string file)
    {
        var text = TextFile.TryRead(file) ?? "";
        return XmlComment().Replace(text, comment => new string('\n', comment.ValueSpan.Count('\n')));
    }

    private static IEnumerable<string> ReadReferencedIds(string file) =>
        ReferenceItem()
            .Matches(ReadWithoutComments(file))
            .SelectMany(item => item.Groups["id"].Value.Split(';', StringSplitOptions.TrimEntries));

    private static IEnumerable<string> DescribeUnusedVersions(string file, HashSet<string> usedIds)
    {
        var text = ReadWithoutComments(file);
        foreach (Match item in VersionItem().Matches(text))
        {
            var id = item.Groups["id"].Value.Trim();
            if (usedIds.Contains(id))
                continue;

            var lineNumber = text.AsSpan(0, item.Index).Count('\n') + 1;
            yield return $"{file}({lineNumber}): error: no project uses {id}. Remove its version.";
        }
    }

    private ActionResult ReportUnusedVersions(ActionContext context)
    {
        // A reference also counts if its condition is false here, or if the config ignores its project.
        var usedIds = GetEvaluatedPackageIds();
        foreach (var file in dotNet.Checkout.Sources.Listing.Files.Where(ProjectFiles.Matches))
            usedIds.UnionWith(ReadReferencedIds(dotNet.Checkout.Root.ToAbsolute(file)));

        var imports = projects
            .SelectMany(project => project.Declared.Imports)
            .Distinct(PathCase.Comparer)
            .Order(StringComparer.Ordinal);
        var errors = imports.SelectMany(file => DescribeUnusedVersions(file, usedIds)).ToList();
        var exitCode = errors.Count == 0 ? 0 : 1;
        return context.WriteCaptured(new CapturedOutput(exitCode, string.Join('\n', errors)));
    }

    private HashSet<string> GetEvaluatedPackageIds()
    {
        var directIds = projects.SelectMany(project => project.Declared.Packages.Keys);
        var pinnedIds = PinningProjects.SelectMany(dotNet.Restorer.GetPackages).Select(package => package.Id);
        return directIds.Concat(pinnedIds).ToHashSet(StringComparer.OrdinalIgnoreCase);
    }
}

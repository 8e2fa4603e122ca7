using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>Finds the versions in <c>Directory.Packages.props</c> that no project uses.</summary>
/// <param name="users">The projects whose versions are central.</param>
/// <param name="run">What the .NET tasks share.</param>
internal sealed partial class UnusedVersionsAction(IReadOnlyList<DotNetProject> users, DotNetContext run) : TaskAction
{
    /// <summary>Every file that may declare a version or name a package, in a project of the workspace or not.</summary>
    public static readonly FileGroup ProjectFiles = new(
        [],
        [GlobSet.Parse(WorkspacePath.Root, ["**/*.{*proj,props,targets,projitems}"])]
    )
    {
        SourcesOnly = true,
    };

    public override bool IsBuiltIn => true;

    /// <summary>Those for which a central version also pins a package that only another package asks for.</summary>
    private List<DotNetProject> Pinning =>
        field ??= [.. users.Where(user => user.Declared.Has("CentralPackageTransitivePinningEnabled"))];

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        ["pando", "check", "--only", CheckNames.UnusedDeps];

    public override ActionRequirements GetRequirements(TaskCall call)
    {
        Pinning.ForEach(user => run.Restorer.Expect(user, run.Properties));
        run.Restorer.KeepsLockfiles |= call.KeepsLockfiles;
        return Pinning.Count == 0 ? ActionRequirements.None : new([DotNetAction.AmongBuilds]);
    }

    public override bool Prepare(TaskCall call, ActionContext context) =>
        Pinning.TrueForAll(user => run.Restorer.Ensure(user, run.Properties, force: false, context));

    public override void AddToKey(TaskCall call, KeyParts key) =>
        key.AddSecret(PartKind.Setting, "packages in use", Used().Order(StringComparer.Ordinal));

    public override Work CreateWork(TaskCall call) => new InProcessWork(ReportUnused);

    private ActionResult ReportUnused(ActionContext output)
    {
        var (root, used) = (run.Checkout.Root, Used());
        string Text(string file) =>
            Comment().Replace(TextFile.TryRead(file) ?? "", comment => new('\n', comment.ValueSpan.Count('\n')));

        // A reference under a condition that does not hold here, or in a project that the config ignores, is a use all the same.
        foreach (var file in run.Checkout.Sources.Listing.Files.Where(ProjectFiles.Matches))
        {
            used.UnionWith(
                Reference()
                    .Matches(Text(root.Absolute(file)))
                    .SelectMany(match => match.Groups["id"].Value.Split(';', StringSplitOptions.TrimEntries))
            );
        }
        var unused = (
            from file in users.SelectMany(user => user.Declared.Imports).Distinct().Order(StringComparer.Ordinal)
            let text = Text(file)
            from declared in Declaration().Matches(text)
            let id = declared.Groups["id"].Value.Trim()
            where !used.Contains(id)
            select $"{file}({text.AsSpan(0, declared.Index).Count('\n') + 1}): error: no project uses {id}. Remove its version."
        ).ToList();
        return output.Show(new(unused.Count == 0 ? 0 : 1, string.Join('\n', unused)));
    }

    [GeneratedRegex(@"<!--[\s\S]*?-->")]
    private static partial Regex Comment();

    [GeneratedRegex("""<PackageVersion\s[^>]*?\bInclude\s*=\s*["'](?<id>[^"'$@%;*]+)["']""", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    [GeneratedRegex(
        """<(?!PackageVersion\b)\w*Package\w*\s(?:"[^"]*"|[^>"])*?\bInclude\s*=\s*["'](?<id>[^"']+)["']""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Reference();

    private HashSet<string> Used() =>
        new(
            users
                .SelectMany(user => user.Declared.Packages.Keys)
                .Concat(Pinning.SelectMany(run.Restorer.PackagesOf).Select(package => package.Id)),
            StringComparer.OrdinalIgnoreCase
        );
}

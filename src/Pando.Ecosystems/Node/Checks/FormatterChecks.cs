using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Checks;

/// <summary>Defines the checks that run Prettier or Biome.</summary>
internal sealed class FormatterChecks(CheckedPackage target)
{
    /// <summary>Defines the check of the package's own folder. If it has both tools, Prettier is used.</summary>
    public CheckDefinition DefineForPackage()
    {
        var ignoreFiles = ListPossibleIgnoreFiles();
        FileGroup[] inputs = [target.CreateSubtreeGroup(), new FileGroup(ignoreFiles)];

        var usesPrettier = target.Package.UsesTool("prettier");
        if (!usesPrettier && target.Package.UsesTool("@biomejs/biome"))
        {
            return new CheckDefinition(CheckNames.Formatter, "biome")
            {
                Action = target.CreateAction("biome", "format", "."),
                FixAction = target.CreateAction("biome", "format", "--write", "."),
                ExtraInputs = inputs,
            };
        }

        // Prettier looks for ignore files only in the folder that it runs in, so each one is named.
        var arguments = new List<string>();
        foreach (var file in ignoreFiles.Where(target.Checkout.Sources.Listing.Contains))
            arguments.AddRange("--ignore-path", target.ToRelativePath(file));
        arguments.Add(".");

        var check = new CheckDefinition(CheckNames.Formatter, "prettier")
        {
            Action = CreatePrettierCheck(arguments),
            FixAction = CreatePrettierFix(arguments),
            ExtraInputs = inputs,
        };
        return check.SkipUnless(usesPrettier, "it uses neither Prettier nor Biome");
    }

    /// <summary>
    /// Defines a check for the files of a workspace that are outside every member. Returns null unless a script in the
    /// workspace's root manifest starts Prettier, which shows that those files are formatted too.
    /// </summary>
    public CheckDefinition? DefineForRoot()
    {
        if (!target.Package.IsMember || !HasNonMemberRootThatRunsPrettier())
            return null;

        var memberPatterns = target.Installation.MemberList!.Patterns.Where(pattern => !pattern.StartsWith('!'));
        var exclusions = memberPatterns.Select(pattern => $"!{pattern.TrimEnd('/')}/**");
        List<string> arguments = [".", .. exclusions];
        return new CheckDefinition(CheckNames.Formatter, "prettier")
        {
            Action = CreatePrettierCheck(arguments),
            FixAction = CreatePrettierFix(arguments),
            SharedFolder = target.Installation.Folder,
            CoversUnownedFiles = true,
        };
    }

    private bool HasNonMemberRootThatRunsPrettier()
    {
        var rootManifest = target.Installation.Manifest;
        if (rootManifest is null || target.Installation.HasMember(rootManifest.Path))
            return false;
        return rootManifest.Scripts.Values.Any(script =>
            ProgramResolver.FindDirectPrograms(script).Contains("prettier")
        );
    }

    /// <summary>Lists the places of ignore files from the workspace's root down to the package.</summary>
    private WorkspacePath[] ListPossibleIgnoreFiles()
    {
        var folders = target.Manifest.Folder.SelfAndAncestors().Reverse().ToList();
        return
        [
            .. folders.Select(folder => folder.Child(".gitignore")),
            .. folders.Select(folder => folder.Child(".prettierignore")),
        ];
    }

    private ProgramAction CreatePrettierCheck(List<string> arguments) =>
        target.CreateAction(["prettier", "--check", .. arguments]);

    private ProgramAction CreatePrettierFix(List<string> arguments) =>
        target.CreateAction(["prettier", "--write", "--list-different", .. arguments]);
}

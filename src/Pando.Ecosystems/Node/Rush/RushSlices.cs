using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Lockfiles;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Rush;

/// <summary>
/// One project's share of <c>rush.json</c>: its own entry, and all that is not about another project.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="project">The project's folder, from the file's.</param>
internal sealed class RushSettings(WorkspacePath file, WorkspacePath project) : FileSlice(file)
{
    public override IEnumerable<string> Choice => [project.Value];

    public override KeyParts Read(FileVersion version) => version.Read(Parse, (settings, parts) =>
        {
            foreach (var entry in settings.Entries.Where(entry => entry.Key != "projects"))
                parts.AddSecret(PartKind.Setting, $"{entry.Key} in {File}", entry.Value.Flatten());

            var own = (settings["projects"]?.Items ?? []).Where(IsOwn);
            parts.AddSecret(PartKind.Setting, $"its entry in {File}", own.SelectMany(entry => entry.Flatten()));
        });

    private static ConfigNode Parse(byte[] content)
    {
        try
        {
            return JsonParser.Parse(new(RushRepository.FileName, TextFile.Decode(content)), lastKeyWins: true);
        }
        catch (UsageException)
        {
            throw new FormatException("it is not valid JSON");
        }
    }

    private bool IsOwn(ConfigNode entry) => WorkspacePath.Root.Join(entry["projectFolder"]?.Text ?? "") == project;
}

/// <summary>One project's share of the lockfile that Rush keeps for all.</summary>
/// <param name="file">The lockfile.</param>
/// <param name="importer">The project's folder, as the lockfile writes it.</param>
/// <param name="manifest">The project's manifest.</param>
internal sealed class RushLockfileSlice(WorkspacePath file, WorkspacePath importer, PackageJson manifest)
    : FileSlice(file)
{
    public override IEnumerable<string> Choice => [importer.Value];

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content => Lockfile.Parse(File.Name, content),
            (lockfile, parts) =>
            {
                // Without pnpm's workspaces, Rush installs an archive in place of each project.
                if (lockfile is not PnpmLockfile pnpm || !pnpm.HasImporter(importer))
                    throw new FormatException("it does not list this project by its folder");
                LockfileSlice.AddClosure([.. pnpm.DirectOf(importer, manifest)], parts);
            }
        );
}

using Pando.Ecosystems.Node.Lockfiles;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Rush;

/// <summary>The part of Rush's shared lockfile that matters to one project.</summary>
/// <param name="file">The lockfile.</param>
/// <param name="importer">The project's folder, as it is written under <c>importers</c> in pnpm's lockfile.</param>
/// <param name="manifest">The project's manifest.</param>
internal sealed class RushLockfileSlice(WorkspacePath file, WorkspacePath importer, PackageJson manifest)
    : FileSlice(file)
{
    public override bool IsLockfile => true;

    public override IEnumerable<string> Identity => [importer.Value];

    public override KeyParts Read(FileVersion version) =>
        version.ReadSlice(content => Lockfile.Parse(File.Name, content), AddParts);

    private void AddParts(Lockfile lockfile, KeyParts parts)
    {
        // Unless it uses pnpm's workspaces, Rush installs an archive in place of each project, and the lockfile does
        // not list the project's folder. The exception makes the whole lockfile count as an input.
        if (lockfile is not PnpmLockfile pnpm || !pnpm.HasImporter(importer))
            throw new FormatException("it does not list this project by its folder");

        LockfileSlice.AddWithDependencies([.. pnpm.GetDirectDependencies(importer, manifest)], parts);
    }
}

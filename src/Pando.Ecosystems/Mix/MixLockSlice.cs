using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>The entries of a <c>mix.lock</c> that one project uses.</summary>
/// <param name="file">The lockfile.</param>
/// <param name="packages">
/// The names of the packages that the project and its path dependencies ask for. Mix takes the versions of them all
/// from the project's own lockfile.
/// </param>
internal sealed class MixLockSlice(WorkspacePath file, IReadOnlyCollection<string> packages) : FileSlice(file)
{
    public override bool IsLockfile => true;

    public override IEnumerable<string> Identity => packages;

    public override KeyParts Read(FileVersion version) => version.ReadSlice(MixLock.Parse, AddPackages);

    private void AddPackages(MixLock lockfile, KeyParts parts)
    {
        foreach (var app in lockfile.FindWithDependencies(packages).OrderBy(app => app.Name, StringComparer.Ordinal))
            parts.Add(KeyPartKind.Package, app.Name, Digest.Compute(app.Text), app.Version);
    }
}

using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>What pando remembers of one project's last successful restore.</summary>
/// <param name="Key">A hash of the restore's inputs and results. See <see cref="RestoreHasher"/>.</param>
/// <param name="AssetsHash">A hash of its <c>project.assets.json</c>.</param>
/// <param name="Packages">The packages that it resolved.</param>
/// <param name="PackageFiles">Files in NuGet's package folders that exist while the packages are unpacked.</param>
internal sealed record RestoreRecord(Digest Key, Digest AssetsHash, ResolvedPackage[] Packages, string[] PackageFiles)
{
    public static RestoreRecord Read(BinaryReader reader)
    {
        var key = reader.ReadDigest();
        var assetsHash = reader.ReadDigest();
        var packages = reader.ReadAll(() => ReadPackage(reader));
        var packageFiles = reader.ReadTexts();
        return new RestoreRecord(key, assetsHash, packages, packageFiles);
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Key);
        writer.Write(AssetsHash);
        writer.WriteAll(Packages, package => WritePackage(writer, package));
        writer.WriteTexts(PackageFiles);
    }

    private static ResolvedPackage ReadPackage(BinaryReader reader) =>
        new(Id: reader.ReadString(), Version: reader.ReadString(), Hash: reader.ReadString());

    private static void WritePackage(BinaryWriter writer, ResolvedPackage package)
    {
        writer.Write(package.Id);
        writer.Write(package.Version);
        writer.Write(package.Hash);
    }
}

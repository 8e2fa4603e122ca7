using System.Formats.Tar;
using System.IO.Compression;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>
/// Has the package manager pack a package into a <c>.tgz</c> archive in the output folder. It then rewrites the
/// manifest inside the archive for a registry, with <see cref="PublishedManifest"/>.
/// </summary>
internal sealed class PackAction(NodePackage package, EcosystemContext context, string outputFolder)
    : PackageAction(package, context)
{
    private const string ManifestInArchive = "package/package.json";

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        var packer = ChoosePacker();
        if (packer == "pnpm")
            return ["pnpm", "pack", "--pack-destination", outputFolder, .. call.Arguments];
        if (packer == "yarn" && Installation.IsYarnBerry)
            return ["yarn", "pack", "--out", Path.Join(outputFolder, "package.tgz"), .. call.Arguments];

        // npm also packs for Yarn 1 and Bun, even if ChoosePacker names one of them.
        return ["npm", "pack", "--loglevel", "warn", "--pack-destination", outputFolder, .. call.Arguments];
    }

    public override void AddToKey(TaskCall call, KeyParts key) => AddInstalledToKey(programs: [], call, key);

    public override Work CreateWork(TaskCall call) => new InProcessWork(actionContext => Pack(call, actionContext));

    /// <summary>Copies the regular files of an archive, and rewrites the manifest among them.</summary>
    private static void CopyArchive(string source, string destination, PublishedManifest manifest)
    {
        using var reader = new TarReader(new GZipStream(File.OpenRead(source), CompressionMode.Decompress));
        using var archive = TarGzWriter.Create(destination);
        while (reader.GetNextEntry() is { } entry)
        {
            var content = ReadContent(entry);
            if (entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile))
                continue;

            if (entry.Name == ManifestInArchive)
                content = manifest.Rewrite(content);

            var isExecutable = entry.Mode.HasFlag(UnixFileMode.UserExecute);
            archive.Add(entry.Name, new MemoryStream(content), isExecutable);
        }
    }

    private static byte[] ReadContent(TarEntry entry)
    {
        using var content = new MemoryStream();
        entry.DataStream?.CopyTo(content);
        return content.ToArray();
    }

    /// <summary>
    /// Chooses the package manager that packs. npm is preferred, because it works before the dependencies are
    /// installed. But it reads only <c>package.json</c>, and does not copy the fields of <c>publishConfig</c> into the
    /// packed manifest.
    /// </summary>
    private string ChoosePacker()
    {
        var canUseNpm = Manifest.IsJson && Manifest.ReadTree(Root)["publishConfig"] is null;
        return canUseNpm ? "npm" : Manager;
    }

    private ActionResult Pack(TaskCall call, ActionContext actionContext)
    {
        if (Manifest.Name is null || Manifest.Version is null)
        {
            var message =
                $"{Manifest.Path} needs a name and a version to be packed. "
                + "A release replaces the version in the archive.";
            return actionContext.Fail(message);
        }

        var exitCode = actionContext.RunCommand(CreateCommand(call));
        if (exitCode != 0)
            return new ActionResult(exitCode);

        var packedArchive = Directory.GetFiles(outputFolder, "*.tgz").FirstOrDefault()
            ?? throw new IOException("the package manager left no archive.");

        // The final archive may have the same name as the packed one.
        var originalArchive = packedArchive + ".original";
        FileChanges.MoveFile(packedArchive, originalArchive);

        var manifest = new PublishedManifest(Package, call.Release);
        var baseName = Manifest.Name.TrimStart('@').Replace('/', '-');
        CopyArchive(originalArchive, Path.Join(outputFolder, $"{baseName}-{manifest.Version}.tgz"), manifest);
        File.Delete(originalArchive);
        return ActionResult.Success;
    }
}

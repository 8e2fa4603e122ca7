using System.Security.Cryptography;
using System.Text.Json;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Releases;

/// <summary>
/// The result of a release: a folder, and an archive of it. Both are built in a staging folder, and replace those of an
/// earlier release only when they are complete.
/// </summary>
/// <param name="workspace">The workspace.</param>
/// <param name="set">The projects that are released together.</param>
/// <param name="version">The version of the release.</param>
/// <param name="outputFolder">The full path of the folder that holds the release's folder and its archive.</param>
internal sealed class Bundle(Workspace workspace, ReleaseSet set, string version, string outputFolder)
{
    private const int FormatVersion = 1;
    private const string ManifestName = "release.json";

    private readonly List<BundledFile> _files = [];

    public string Folder => Path.Join(outputFolder, $"{set.Name}-{version}");

    public string ArchiveFile => Folder + ".tar.gz";

    /// <summary>Null until the bundle is written.</summary>
    public int? FileCount { get; private set; }

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private string? Commit => field ??= workspace.Checkout.Git?.ResolveCommit("HEAD");

    /// <summary>Makes sure that the bundle can be written, before any task runs.</summary>
    /// <exception cref="UsageException">Writing it would destroy something, or a task would destroy it.</exception>
    public void EnsureWritable(List<PlannedTask> plan)
    {
        var manifest = Path.Join(Folder, ManifestName);
        var hasWrongKindOfFile = File.Exists(outputFolder) || File.Exists(Folder) || Directory.Exists(ArchiveFile);
        if (hasWrongKindOfFile || (Disk.List(Folder).Count > 0 && !File.Exists(manifest)))
        {
            throw new UsageException(
                $"something that is no earlier release stands in the way of {Folder}. "
                    + "Move it, or name another folder with --out."
            );
        }

        var manifestInWorkspace = Root.ToRelative(Disk.GetRealPathOfFuture(manifest));
        if (plan.Find(task => task.Source.Outputs.Matches(manifestInWorkspace)) is { } owner)
        {
            throw new UsageException(
                $"{Root.ToRelative(outputFolder)} is among the outputs of {owner}, "
                    + "which would remove earlier releases. Name another folder with --out."
            );
        }
    }

    /// <summary>
    /// Gathers the tasks' outputs, and writes the folder and the archive. If it has to create the output folder, it
    /// also makes git ignore that.
    /// </summary>
    /// <param name="tasks">The <c>bundle</c> task of each project. All have passed.</param>
    public void Write(List<ProjectTask> tasks)
    {
        var staging = new Staging(Path.Join(outputFolder, Disk.CreateTemporaryPath($".{set.Name}")));
        var isOutputFolderNew = !Directory.Exists(outputFolder);
        try
        {
            Assemble(tasks, staging);
            MoveIntoPlace(staging);
            FileCount = _files.Count;
        }
        finally
        {
            var hasFailed = FileCount is null;
            if (hasFailed)
                RestorePreviousBundle(staging);

            FileChanges.TryDeleteAll(staging.Folder);
            if (hasFailed && isOutputFolderNew)
                FileChanges.TryDelete(outputFolder);
        }

        if (isOutputFolderNew)
            IgnoreOutputFolder();
    }

    /// <summary>
    /// Writes the properties of <c>release.json</c> into an open object. There is no timestamp among them, so the same
    /// files give the same archive.
    /// </summary>
    public void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteNumber("format", FormatVersion);
        json.WriteString("set", set.Name);
        json.WriteString("version", version);
        json.WriteString("commit", Commit);
        json.WriteTexts("projects", set.GetProjects(workspace).Select(project => project.Name));
        json.WriteObjects("files", _files, file =>
        {
            json.WriteString("path", file.Path);
            json.WriteString("sha256", file.Sha256);
            if (file.LinkTarget is not null)
                json.WriteString("link", file.LinkTarget);
        });
    }

    /// <summary>Follows a link. Null if the path does not lead to a file.</summary>
    private static string? ComputeSha256(string path)
    {
        if (!File.Exists(path) || !FileStamp.ReadTarget(path).IsFile)
            return null;

        using var content = Disk.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(content));
    }

    /// <summary>
    /// Windows has no executable bit. So that a bundle from there still runs on Unix, the bit goes to each script with
    /// a shebang, and to each program for Linux or macOS.
    /// </summary>
    private static bool LooksExecutable(Stream content)
    {
        Span<byte> start = stackalloc byte[4];
        content.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        content.Position = 0;

        ReadOnlySpan<byte> machO = [0xCF, 0xFA, 0xED, 0xFE];
        return start.StartsWith("#!"u8) || start.StartsWith("\u007FELF"u8) || start.StartsWith(machO);
    }

    private void AddToArchive(TarGzWriter archive, WorkspaceRoot bundle, WorkspacePath entry)
    {
        var name = $"{Path.GetFileName(Folder)}/{entry.Value}".TrimEnd('/');
        var kind = bundle.GetStamp(entry).Kind;
        if (kind == FileKind.Folder)
        {
            archive.AddFolder(name);
        }
        else if (kind == FileKind.Link)
        {
            archive.AddLink(name, ReadLinkTarget(bundle, entry));
        }
        else
        {
            using var content = Disk.OpenRead(bundle.ToAbsolute(entry));
            var isExecutable = OperatingSystem.IsWindows() ? LooksExecutable(content) : kind == FileKind.Executable;
            archive.Add(name, content, isExecutable);
        }
    }

    /// <summary>Only a junction has a full path. It leads to where its target will be in the finished bundle.</summary>
    private string ReadLinkTarget(WorkspaceRoot bundle, WorkspacePath link)
    {
        var target = Links.ReadTarget(bundle.ToAbsolute(link));
        if (!Path.IsPathRooted(target))
            return target;
        return Path.GetRelativePath(Path.Join(Folder, link.Parent.Value), target).Replace('\\', '/');
    }

    private void Assemble(List<ProjectTask> tasks, Staging staging)
    {
        var collector = new BundleCollector(Root, set, staging.NewBundle, finalFolder: Folder);
        foreach (var task in tasks)
            collector.Collect(task);

        var bundle = new WorkspaceRoot(staging.NewBundle);
        RecordFiles(bundle);
        WriteManifest(bundle);
        WriteArchive(bundle, staging.NewArchive);
    }

    private void RecordFiles(WorkspaceRoot bundle)
    {
        foreach (var file in BundleCollector.ListContents(bundle, WorkspacePath.Root))
        {
            var path = bundle.ToAbsolute(file);
            var kind = FileStamp.Read(path).Kind;
            if (kind == FileKind.Folder)
                continue;

            var linkTarget = kind == FileKind.Link ? ReadLinkTarget(bundle, file) : null;
            _files.Add(new BundledFile(file.Value, ComputeSha256(path), linkTarget));
        }
    }

    private void WriteManifest(WorkspaceRoot bundle)
    {
        using var stream = Disk.Create(Path.Join(bundle.Folder, ManifestName));
        using var json = new Utf8JsonWriter(stream, JsonWriting.Indented);
        json.WriteStartObject();
        WriteMembers(json);
        json.WriteEndObject();
    }

    /// <summary>Every folder gets an entry of its own, before what it holds.</summary>
    private void WriteArchive(WorkspaceRoot bundle, string archiveFile)
    {
        using var archive = TarGzWriter.Create(archiveFile);
        var contents = BundleCollector.ListContents(bundle, WorkspacePath.Root);
        var entries = contents.SelectMany(path => path.SelfAndAncestors()).Distinct().Order();
        foreach (var entry in entries)
            AddToArchive(archive, bundle, entry);
    }

    private void MoveIntoPlace(Staging staging)
    {
        if (Directory.Exists(Folder))
            FileChanges.MoveFolder(Folder, staging.PreviousBundle);

        FileChanges.MoveFolder(staging.NewBundle, Folder);
        FileChanges.MoveFile(staging.NewArchive, ArchiveFile);
    }

    private void RestorePreviousBundle(Staging staging)
    {
        if (!Directory.Exists(staging.PreviousBundle))
            return;

        // The new bundle may or may not have been moved into place already.
        Disk.Try(() => FileChanges.MoveFolder(Folder, staging.NewBundle));
        FileChanges.MoveFolder(staging.PreviousBundle, Folder);
    }

    /// <summary>Without this, the bundle's files would count as sources, and its manifests as projects.</summary>
    private void IgnoreOutputFolder()
    {
        var folder = Root.ToRelative(Disk.GetRealPath(outputFolder));
        if (!folder.IsOutside && !workspace.Checkout.Sources.IsIgnored(folder, isFolder: true))
            File.WriteAllText(Path.Join(outputFolder, ".gitignore"), "*\n");
    }

    /// <summary>One item of the list of files in <c>release.json</c>.</summary>
    private sealed record BundledFile(string Path, string? Sha256, string? LinkTarget);

    /// <summary>The temporary folder in which a release is put together, and the paths inside it.</summary>
    private sealed record Staging(string Folder)
    {
        public string NewBundle => Path.Join(Folder, "new");

        public string NewArchive => Path.Join(Folder, "archive");

        public string PreviousBundle => Path.Join(Folder, "earlier");
    }
}

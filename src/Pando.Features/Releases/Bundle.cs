using System.Security.Cryptography;
using System.Text.Json;
using Pando.Ecosystems.Common;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Releases;

/// <summary>A set's folder and its archive. Both are put together apart, and take the place of the earlier ones only when they are whole.</summary>
/// <param name="workspace">The workspace.</param>
/// <param name="set">The set.</param>
/// <param name="version">Its version.</param>
/// <param name="parent">The full path of the folder that holds both.</param>
internal sealed class Bundle(Workspace workspace, ReleaseSet set, string version, string parent)
{
    private const int Format = 1;
    private const string ListName = "release.json";

    private readonly List<(string Path, string? Sha256, string? Link)> _files = [];

    public string Folder => Path.Join(parent, $"{set.Name}-{version}");

    public string ArchiveFile => Folder + ".tar.gz";

    /// <summary>Null until it is written.</summary>
    public int? FileCount { get; private set; }

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private string? Commit => field ??= workspace.Checkout.Git?.Commit("HEAD");

    /// <exception cref="UsageException">Writing it would destroy something, or a task would destroy it.</exception>
    public void Check(List<PlannedTask> plan)
    {
        if (
            File.Exists(parent)
            || File.Exists(Folder)
            || Directory.Exists(ArchiveFile)
            || (Disk.List(Folder).Count > 0 && !File.Exists(Path.Join(Folder, ListName)))
        )
        {
            throw new UsageException(
                $"something that is no earlier release stands in the way of {Folder}. Move it, or name another folder with --out."
            );
        }
        if (plan.Find(task => task.Source.Outputs.Matches(Root.Relative(Path.Join(Folder, ListName)))) is { } owner)
        {
            throw new UsageException(
                $"{Root.Relative(parent)} is among the outputs of {owner}, which would remove earlier releases. Name another folder with --out."
            );
        }
    }

    /// <param name="tasks">The bundle tasks, which have all passed.</param>
    public void Write(List<ProjectTask> tasks)
    {
        var (staging, isNew) = (Path.Join(parent, Disk.TemporaryName($".{set.Name}")), !Directory.Exists(parent));
        var (fresh, earlier) = (Path.Join(staging, "new"), Path.Join(staging, "earlier"));
        try
        {
            foreach (var task in tasks)
            {
                Gather(
                    task,
                    Path.Join(
                        fresh,
                        string.Join(
                            '/',
                            task.Project.Name.Split('/', '\\', ':').Select(part => part.Trim('.') == "" ? "_" : part)
                        )
                    )
                );
            }
            List(new(fresh));
            Pack(new(fresh), Path.Join(staging, "archive"));

            if (Directory.Exists(Folder))
                Directory.Move(Folder, earlier);
            Directory.Move(fresh, Folder);
            File.Move(Path.Join(staging, "archive"), ArchiveFile, overwrite: true);
            FileCount = _files.Count;
        }
        finally
        {
            if (FileCount is null && Directory.Exists(earlier))
            {
                Disk.Try(() => Directory.Move(Folder, fresh));
                Directory.Move(earlier, Folder);
            }

            Disk.Try(() => Directory.Delete(staging, recursive: true));
            if (FileCount is null && isNew)
                Disk.TryDelete(parent);
        }

        // What it holds would otherwise be sources, and its manifests projects.
        if (
            isNew
            && Root.Relative(parent) is { IsOutside: false } inside
            && !workspace.Checkout.Sources.IsIgnored(inside, isFolder: true)
        )
        {
            File.WriteAllText(Path.Join(parent, ".gitignore"), "*\n");
        }
    }

    /// <summary>What <c>release.json</c> holds. It has no time in it, so that the same files give the same archive.</summary>
    public void WriteMembers(Utf8JsonWriter json)
    {
        json.WriteNumber("format", Format);
        json.WriteString("set", set.Name);
        json.WriteString("version", version);
        json.WriteString("commit", Commit);
        json.WriteTexts("projects", set.Projects(workspace).Select(project => project.Name));
        json.WriteObjects("files", _files, file =>
        {
            json.WriteString("path", file.Path);
            json.WriteString("sha256", file.Sha256);
            if (file.Link is not null)
                json.WriteString("link", file.Link);
        });
    }

    private static List<WorkspacePath> Contents(WorkspaceRoot root, WorkspacePath folder) =>
        [.. Disk.Walk(root, folder, _ => true, emptyFolders: true).Order()];

    /// <summary>A link that leads out of the bundle would lead nowhere once that is unpacked, so what it leads to is copied.</summary>
    private void Copy(WorkspacePath source, WorkspacePath start, string target, int linksFollowed = 0)
    {
        var (path, kind) = (Root.Absolute(source), FileStamp.Of(Root.Absolute(source)).Kind);
        Disk.CreateFolder(Path.GetDirectoryName(target)!);
        if (
            kind == FileKind.Link
            && source != start
            && !Path.IsPathRooted(Disk.LinkTarget(path))
            && start.Holds(source.Parent.Join(Disk.LinkTarget(path)))
        )
        {
            File.CreateSymbolicLink(target, Disk.LinkTarget(path));
        }
        else if (!Directory.Exists(path))
        {
            File.Copy(path, target);
        }
        else if (kind == FileKind.Link)
        {
            CopyFolder(
                linksFollowed < 8
                    ? Root.Relative(Disk.RealPath(path))
                    : throw new IOException($"the link {source} leads round in a circle."),
                target,
                linksFollowed + 1
            );
        }
        else
        {
            Directory.CreateDirectory(target);
        }
    }

    private void CopyFolder(WorkspacePath folder, string target, int linksFollowed) =>
        Contents(Root, folder)
            .ForEach(file => Copy(file, folder, Path.Join(target, file.Below(folder)), linksFollowed));

    /// <summary>A task's own outputs are taken from the deepest folder that holds all its patterns.</summary>
    private void Gather(ProjectTask task, string target)
    {
        var outputs = task.Definition.Action is BundleAction builtIn
            ? new([Glob.Literal(builtIn.Folder)], [])
            : task.Outputs;
        var starts = outputs
            .Includes.Select(glob => Directory.Exists(Root.Absolute(glob.Start)) ? glob.Start : glob.Start.Parent)
            .ToList();
        var start = starts[0]
            .AndAbove()
            .Prepend(starts[0])
            .FirstOrDefault(folder => starts.TrueForAll(folder.Holds), WorkspacePath.Root);
        var files = GlobSet
            .Find(
                Root,
                [outputs],
                folder => folder.Parent == task.Project.Folder && folder.Name is "node_modules",
                asOutputs: true
            )
            .FindAll(file => file != start && start.Holds(file));
        if (files.Count == 0)
        {
            throw new UsageException(
                $"{task} left no file to bundle{(task.Outputs.IsEmpty ? "" : $" in {string.Join(", ", task.Definition.Outputs)}")}, so nothing is released."
            );
        }
        files.ForEach(file => Copy(file, start, Path.Join(target, file.Below(start))));

        foreach (var (place, source) in set.Files)
        {
            foreach (var file in Directory.Exists(Root.Absolute(source)) ? Contents(Root, source) : [source])
                LayOver(file, new(target), file == source ? place : place.Child(file.Below(source)));
        }
    }

    private void LayOver(WorkspacePath file, WorkspaceRoot bundle, WorkspacePath place)
    {
        if (
            place
                .Parent.AndAbove()
                .Any(folder => FileStamp.Of(bundle.Absolute(folder)).Kind is not (FileKind.Folder or FileKind.Missing))
        )
        {
            throw new UsageException(
                $"{file} cannot be laid at {place}: a link or a file stands where its folder should be."
            );
        }
        if (!Directory.Exists(Root.Absolute(file)))
            Disk.Delete(bundle.Absolute(place));
        Copy(file, file, bundle.Absolute(place));
    }

    private void List(WorkspaceRoot bundle)
    {
        foreach (var file in Contents(bundle, WorkspacePath.Root))
        {
            var (path, kind) = (bundle.Absolute(file), FileStamp.Of(bundle.Absolute(file)).Kind);
            using var content = File.Exists(path) && FileStamp.Following(path).IsFile ? Disk.OpenRead(path) : null;
            if (kind != FileKind.Folder)
            {
                _files.Add(
                    (
                        file.Value,
                        content is null ? null : Convert.ToHexStringLower(SHA256.HashData(content)),
                        kind == FileKind.Link ? Disk.LinkTarget(path) : null
                    )
                );
            }
        }

        using var stream = Disk.Create(Path.Join(bundle.Folder, ListName));
        using var json = new Utf8JsonWriter(stream, JsonWriting.Indented);
        json.WriteStartObject();
        WriteMembers(json);
        json.WriteEndObject();
    }

    private void Pack(WorkspaceRoot bundle, string file)
    {
        using var archive = new Archive(file);
        foreach (
            var item in Contents(bundle, WorkspacePath.Root).SelectMany(item => item.AndAbove()).Distinct().Order()
        )
        {
            var (path, name) = (bundle.Absolute(item), $"{Path.GetFileName(Folder)}/{item.Value}".TrimEnd('/'));
            var kind = FileStamp.Of(path).Kind;
            using var content = kind is FileKind.Folder or FileKind.Link ? null : Disk.OpenRead(path);
            if (content is not null)
                archive.Add(name, content, kind == FileKind.Executable);
            else if (kind == FileKind.Link)
                archive.AddLink(name, Disk.LinkTarget(path));
            else
                archive.AddFolder(name);
        }
    }
}

using System.Formats.Tar;
using System.IO.Compression;
using Pando.Features.Releases;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Releases;

/// <summary>A bundle copies real files, so the fake workspace is placed over a temporary folder.</summary>
public sealed class BundleTests : IDisposable
{
    private const string Config = """
        tasks: {bundle: {command: pack, outputs: [out/**]}}
        releases: {sets: {eu: {projects: [app], files: {config/region.txt: region.txt}}}}
        """;

    private readonly TemporaryFolder _folder = TemporaryFolder.Create();
    private readonly FakeRepo _repo;

    public BundleTests()
    {
        _repo = new FakeRepo { Disk = new FakeDisk(folder: _folder.Path) };
        _repo.Write("app/project.fake", "").Configure(Config);
        WriteOnBothDisks("region.txt", "eu");
    }

    [Fact]
    public void The_archive_has_the_outputs_the_extra_files_and_a_list_of_them()
    {
        WriteOnBothDisks("app/out/js/main.js", "code");

        var bundle = Release();

        Assert.Equal(2, bundle.FileCount);
        Assert.Equal(
            ["", "app/", "app/config/", "app/config/region.txt", "app/js/", "app/js/main.js", "release.json"],
            ListArchive(bundle.ArchiveFile).Select(name => name["eu-1.0/".Length..])
        );
    }

    [WindowsTheory]
    [InlineData("#!/bin/sh", true)]
    [InlineData("\u007FELF", true)]
    [InlineData("text", false)]
    public void On_Windows_a_Unix_program_is_known_by_its_content(string content, bool isExecutable)
    {
        WriteOnBothDisks("app/out/start", content);

        using var archive = new GZipStream(File.OpenRead(Release().ArchiveFile), CompressionMode.Decompress);
        using var reader = new TarReader(archive);
        var entry = reader.GetNextEntry()!;
        while (entry.Name != "eu-1.0/app/start")
            entry = reader.GetNextEntry()!;

        Assert.Equal(isExecutable, entry.Mode.HasFlag(UnixFileMode.UserExecute));
    }

    [Fact]
    public void A_failed_release_leaves_the_previous_bundle()
    {
        WriteOnBothDisks("app/out/main.js", "code");
        var previous = Release();
        _repo.Disk.Delete("app/out");

        var error = Assert.Throws<UsageException>(Release);

        Assert.Equal("app:bundle left no file to bundle in out/**, so nothing is released.", error.Message);
        Assert.Equal("code", File.ReadAllText(Path.Join(previous.Folder, "app/main.js")));
    }

    public void Dispose() => _folder.Dispose();

    private static List<string> ListArchive(string file)
    {
        using var tar = new TarReader(new GZipStream(File.OpenRead(file), CompressionMode.Decompress));
        var names = new List<string>();
        while (tar.GetNextEntry() is { } entry)
            names.Add(entry.Name);

        return names;
    }

    private void WriteOnBothDisks(string path, string text)
    {
        _repo.Write(path, text);

        var file = Path.Join(_folder.Path, path);
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        File.WriteAllText(file, text);
    }

    private Bundle Release()
    {
        using var workspace = _repo.Open();
        var set = ReleaseSet.ReadAll(workspace.Settings)[0];
        var (tasks, _) = set.Resolve(workspace, "1.0");

        var bundle = new Bundle(workspace, set, "1.0", Path.Join(_folder.Path, "dist"));
        bundle.Write(tasks);
        return bundle;
    }
}

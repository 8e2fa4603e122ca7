using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>Remembers each project's last restore between commands, to tell which projects need another.</summary>
internal sealed class RestoreRecords
{
    private const string StateFileName = "dotnet-restores";
    private const int FormatVersion = 2;

    private readonly Checkout _checkout;
    private readonly ConcurrentDictionary<string, RestoreRecord> _recordsByManifest;

    private RestoreRecords(Checkout checkout, IEnumerable<KeyValuePair<string, RestoreRecord>> records)
    {
        _checkout = checkout;
        _recordsByManifest = new ConcurrentDictionary<string, RestoreRecord>(records);
    }

    public static RestoreRecords Load(Checkout checkout)
    {
        var records = checkout.State.Read(StateFileName, FormatVersion, ReadState);
        return new RestoreRecords(checkout, records ?? []);
    }

    /// <summary>
    /// The packages that the last restore resolved, whoever ran it. A floating version may have moved since pando's own
    /// restore.
    /// </summary>
    public IReadOnlyList<ResolvedPackage> GetPackages(DotNetProject project)
    {
        var record = _recordsByManifest.GetValueOrDefault(project.Manifest.Value);
        var recordedPackages = record?.Packages ?? [];
        try
        {
            var assetsHash = HashAssetsFile(project);
            if (assetsHash == default || assetsHash == record?.AssetsHash)
                return recordedPackages;

            // The assets file changed since the record was made. Only the packages are needed, so there is no key.
            return CreateRecord(project, key: default).Packages;
        }
        catch (Exception error) when (AssetsFile.IsBeingWritten(error))
        {
            return recordedPackages;
        }
    }

    /// <summary>
    /// The projects whose restore has other inputs than last time, or whose results changed or are gone.
    /// <c>propertiesKey</c> is the restore's global properties, as one text.
    /// </summary>
    public List<DotNetProject> FindStale(List<DotNetProject> projects, string propertiesKey)
    {
        var keys = new RestoreHasher(_checkout, propertiesKey).ComputeKeys(projects);

        // Most projects share their packages, so each file is looked at only once.
        var existenceByFile = new Dictionary<string, bool>();
        bool FileExists(string file)
        {
            if (!existenceByFile.TryGetValue(file, out var exists))
            {
                exists = FileStamp.Read(file).Exists;
                existenceByFile[file] = exists;
            }

            return exists;
        }

        bool IsUpToDate(DotNetProject project) =>
            _recordsByManifest.TryGetValue(project.Manifest.Value, out var record)
            && record.Key == keys[project]
            && record.PackageFiles.All(FileExists);

        return projects.FindAll(project => !IsUpToDate(project));
    }

    /// <summary>Records a restore that has just succeeded, and saves all the records.</summary>
    public void RecordSuccess(List<DotNetProject> projects, string propertiesKey)
    {
        var keys = new RestoreHasher(_checkout, propertiesKey).ComputeKeys(projects);
        var records = Threads.MapInParallel(
            projects,
            project => CreateRecord(project, keys[project]),
            itemsPerThread: 4
        );
        foreach (var (project, record) in projects.Zip(records))
            _recordsByManifest[project.Manifest.Value] = record;

        _checkout.State.Write(StateFileName, FormatVersion, WriteState);
    }

    private static KeyValuePair<string, RestoreRecord>[] ReadState(BinaryReader reader) =>
        reader.ReadAll(() => KeyValuePair.Create(reader.ReadString(), RestoreRecord.Read(reader)));

    private static ResolvedPackage ToResolvedPackage(JsonProperty library) =>
        new(AssetsFile.GetId(library), AssetsFile.GetVersion(library), library.Value.Get("sha512").Text ?? "");

    private void WriteState(BinaryWriter writer)
    {
        writer.WriteAll(_recordsByManifest.ToArray(), entry =>
        {
            writer.Write(entry.Key);
            entry.Value.Write(writer);
        });
    }

    /// <summary>Gives the default hash if there is no such file.</summary>
    private Digest HashAssetsFile(DotNetProject project)
    {
        var file = AssetsFile.GetPath(project.Declared);
        return file is null ? default : _checkout.Digests.GetTargetState(_checkout.Root.ToRelative(file)).Digest;
    }

    /// <summary>Reads the files that NuGet left in the project's <c>obj</c> folder.</summary>
    private RestoreRecord CreateRecord(DotNetProject project, Digest key)
    {
        var assetsFile = AssetsFile.GetPath(project.Declared);
        using var assets = OptionalJson.Read(assetsFile);
        using var nuGetCache = OptionalJson.Read(Path.Join(Path.GetDirectoryName(assetsFile), "project.nuget.cache"));

        var packages = AssetsFile.GetLibraries(assets.RootElement, "package").Select(ToResolvedPackage);
        var packageFiles = nuGetCache.RootElement.Get("expectedPackageFiles").Texts;
        return new RestoreRecord(key, HashAssetsFile(project), [.. packages], [.. packageFiles]);
    }
}

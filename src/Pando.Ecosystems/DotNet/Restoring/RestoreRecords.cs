using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <param name="Id">The package.</param>
/// <param name="Version">The version that NuGet chose.</param>
/// <param name="Hash">NuGet's hash of its content.</param>
internal sealed record ResolvedPackage(string Id, string Version, string Hash);

/// <summary>What each project's last restore was given, and what it left behind.</summary>
internal sealed class RestoreRecords(Checkout checkout)
{
    private const string StateName = "dotnet-restores";
    private const int Version = 2;
    private readonly ConcurrentDictionary<string, Record> _records = new(
        checkout.State.Read(StateName, Version, reader =>
            reader.ReadAll(() =>
                KeyValuePair.Create(
                    reader.ReadString(),
                    new Record(
                        reader.ReadDigest(),
                        reader.ReadDigest(),
                        reader.ReadAll(() =>
                            new ResolvedPackage(reader.ReadString(), reader.ReadString(), reader.ReadString())
                        ),
                        reader.ReadTexts()
                    )
                )
            )
        ) ?? []
    );

    /// <summary>As the last restore resolved them, whoever ran it. A floating version may have moved since pando's own.</summary>
    public IReadOnlyList<ResolvedPackage> PackagesOf(DotNetProject project)
    {
        var record = _records.GetValueOrDefault(project.Manifest.Value);
        var assets = AssetsDigest(project);
        if (assets == default || record?.Assets == assets)
            return record?.Packages ?? [];

        try
        {
            return Read(project, default).Packages;
        }
        catch (JsonException)
        {
            // A restore is writing it.
            return record?.Packages ?? [];
        }
    }

    public List<DotNetProject> Stale(List<DotNetProject> projects, string properties)
    {
        var keys = Keys(projects, properties);
        var present = new Dictionary<string, bool>();
        bool IsPresent(string file) =>
            present.TryGetValue(file, out var found) ? found : present[file] = FileStamp.Of(file).Exists;
        return projects.FindAll(project =>
            !_records.TryGetValue(project.Manifest.Value, out var record)
            || record.Key != keys[project]
            || !record.PackageFiles.All(IsPresent)
        );
    }

    /// <summary>Records a restore that has just succeeded.</summary>
    public void Note(List<DotNetProject> projects, string properties)
    {
        var keys = Keys(projects, properties);
        foreach (
            var (project, record) in projects.Zip(
                Threads.Map(projects, project => Read(project, keys[project]), itemsPerThread: 4)
            )
        )
        {
            _records[project.Manifest.Value] = record;
        }

        checkout.State.Write(StateName, Version, writer => writer.WriteAll(_records.ToArray(), pair =>
            {
                writer.Write(pair.Key);
                writer.Write(pair.Value.Key);
                writer.Write(pair.Value.Assets);
                writer.WriteAll(pair.Value.Packages, package =>
                    Array.ForEach([package.Id, package.Version, package.Hash], writer.Write)
                );
                writer.WriteTexts(pair.Value.PackageFiles);
            }));
    }

    private static string? Assets(DotNetProject project) =>
        project.Declared.Paths("ProjectAssetsFile").FirstOrDefault();

    /// <summary>A restore imports no package, and so sees no reference that one adds.</summary>
    private static List<DotNetProject> DeclaredReferences(DotNetProject project) =>
        [
            .. project
                .References.Select(reference => reference.Project)
                .Where(referenced =>
                    !project.IsRestored
                    || project.Declared.References.Keys.Contains(
                        referenced.Declared.Project,
                        StringComparer.OrdinalIgnoreCase
                    )
                ),
        ];

    private Digest AssetsDigest(DotNetProject project) =>
        Assets(project) is { } file ? checkout.Digests.Following(checkout.Root.Relative(file)).Digest : default;

    private Record Read(DotNetProject project, Digest key)
    {
        using var assets = Parse(Assets(project));
        using var summary = Parse(Path.Join(Path.GetDirectoryName(Assets(project)), "project.nuget.cache"));
        var packages = assets
            .RootElement.Get("libraries")
            .Members.Where(library => library.Value.Get("type").Text == "package")
            .Select(library => new ResolvedPackage(
                library.Name.Split('/')[0],
                library.Name.Split('/')[^1],
                library.Value.Get("sha512").Text ?? ""
            ));
        return new(
            key,
            AssetsDigest(project),
            [.. packages],
            [.. summary.RootElement.Get("expectedPackageFiles").Texts]
        );
    }

    private static JsonDocument Parse(string? file) =>
        TextFile.ParseJson((file is null ? null : Disk.TryRead(file)) ?? "{}"u8.ToArray());

    /// <summary>A hash of what each project's restore depends on, and of the files that it wrote.</summary>
    private Dictionary<DotNetProject, Digest> Keys(List<DotNetProject> projects, string properties)
    {
        var contents = new Dictionary<string, Digest>();
        Digest Content(string file) =>
            contents.TryGetValue(file, out var digest)
                ? digest
                : contents[file] = checkout.Digests.Following(checkout.Root.Relative(file)).Digest;

        var inputs = new Dictionary<DotNetProject, Digest>();
        foreach (var component in Graphs.Components(projects, DeclaredReferences))
        {
            using var key = new DigestWriter();
            key.Add(properties)
                .Add(Environment.GetEnvironmentVariable("NUGET_PACKAGES"))
                .Add(Content(ImplicitFiles.UserNuGetConfig));
            foreach (var project in component.OrderBy(project => project.Manifest))
            {
                var evaluation = project.Declared;
                key.Add(project.DeclaredKey)
                    .Add(
                        Digest.Of(project.Globals.Response.RestoreProperties.Select(pair => $"{pair.Key}={pair.Value}"))
                    );
                foreach (
                    var file in ImplicitFiles
                        .Above(evaluation.Project, ImplicitFiles.NuGetConfigs)
                        .Concat(evaluation.LockFiles)
                )
                {
                    key.Add(Content(file));
                }
                DeclaredReferences(project).ForEach(referenced => key.Add(inputs.GetValueOrDefault(referenced)));
            }

            var digest = key.Finish();
            component.ForEach(project => inputs[project] = digest);
        }

        return projects.ToDictionary(
            project => project,
            project =>
            {
                using var key = new DigestWriter();
                key.Add(inputs[project]);
                foreach (var file in RestoredImports.FilesOf(project.Declared).Append(Assets(project)).OfType<string>())
                    key.Add(Content(file));
                return key.Finish();
            }
        );
    }

    private sealed record Record(Digest Key, Digest Assets, ResolvedPackage[] Packages, string[] PackageFiles);
}

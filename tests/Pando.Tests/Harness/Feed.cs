using System.IO.Compression;

namespace Pando.Tests.Harness;

/// <summary>A folder of empty NuGet packages, as the only source of a repository.</summary>
internal static class Feed
{
    public const string Config = """
        -- NuGet.config --
        <configuration>
          <config><add key="globalPackagesFolder" value="../packages" /></config>
          <packageSources><clear /><add key="feed" value="../feed" /></packageSources>
        </configuration>

        """;

    /// <param name="repo">The repository.</param>
    /// <param name="packages">Each as <c>id/version dependency/version …</c>.</param>
    public static Repo Publish(this Repo repo, params string[] packages)
    {
        // It would outrank the folder that the config names.
        repo.Env["NUGET_PACKAGES"] = null;
        foreach (var parts in packages.Select(package => package.Split(' ').Select(part => part.Split('/')).ToList()))
        {
            var (id, version) = (parts[0][0], parts[0][1]);
            using var archive = ZipFile.Open(Path.Join(Directory.CreateDirectory(repo.PathOf("../feed")).FullName, $"{id}.{version}.nupkg"), ZipArchiveMode.Create);
            using var nuspec = new StreamWriter(archive.CreateEntry($"{id}.nuspec").Open());
            nuspec.Write($"""
                <package><metadata><id>{id}</id><version>{version}</version><authors>test</authors><description>test</description>
                <dependencies>{string.Concat(parts.Skip(1).Select(part => $"<dependency id=\"{part[0]}\" version=\"{part[1]}\" />"))}</dependencies></metadata></package>
                """);
        }

        return repo;
    }
}

using System.IO.Compression;

namespace Pando.EndToEnd.Harness;

/// <summary>A folder of NuGet packages that a test makes, as a source of its repository.</summary>
internal static class Feed
{
    public const string Config = """
        -- NuGet.config --
        <configuration>
          <config><add key="globalPackagesFolder" value="../packages" /></config>
          <packageSources><clear /><add key="feed" value="../feed" /></packageSources>
        </configuration>

        """;

    /// <summary>What a test project needs, as a company's own package may bring it.</summary>
    public const string TestPackages = "Microsoft.NET.Test.Sdk/17.14.1 xunit/2.9.3 xunit.runner.visualstudio/3.1.5";

    /// <summary>
    /// For a repository that needs real packages too. It reads the user's package folder, and adds nothing to it.
    /// </summary>
    public static string OpenConfig =>
        $"""
            -- NuGet.config --
            <configuration>
              <config><add key="globalPackagesFolder" value="../packages" /></config>
              <fallbackPackageFolders><add key="user" value="{UserPackages}" /></fallbackPackageFolders>
              <packageSources><add key="feed" value="../feed" /></packageSources>
            </configuration>

            """;

    private static string UserPackages =>
        Environment.GetEnvironmentVariable("NUGET_PACKAGES")
        ?? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");

    public static string Uses(string id, string version = "1.0.0") =>
        $"<ItemGroup><PackageReference Include=\"{id}\" Version=\"{version}\" /></ItemGroup>";

    /// <param name="repo">The repository.</param>
    /// <param name="packages">Each as <c>id/version dependency/version …</c>.</param>
    public static Repo Publish(this Repo repo, params string[] packages)
    {
        foreach (var package in packages)
            repo.PublishWith(package);
        return repo;
    }

    /// <summary>Publishes one package, with the content of its props and targets files.</summary>
    public static Repo PublishWith(this Repo repo, string package, string? props = null, string? targets = null)
    {
        // It would outrank the folder that the config names.
        repo.Env["NUGET_PACKAGES"] = null;
        var parts = package.Split(' ').Select(part => part.Split('/')).ToList();
        var id = parts[0][0];
        var version = parts[0][1];
        var feed = Directory.CreateDirectory(repo.PathOf("../feed")).FullName;
        using var archive = ZipFile.Open(Path.Join(feed, $"{id}.{version}.nupkg"), ZipArchiveMode.Create);
        void Add(string name, string text)
        {
            using var file = new StreamWriter(archive.CreateEntry(name).Open());
            file.Write(text);
        }

        var dependencies = parts
            .Skip(1)
            .Select(part => $"<dependency id=\"{part[0]}\" version=\"{part[1]}\" include=\"all\" />");
        Add(
            $"{id}.nuspec",
            $"""
            <package><metadata><id>{id}</id><version>{version}</version><authors>test</authors><description>test</description>
            <dependencies>{string.Concat(dependencies)}</dependencies></metadata></package>
            """
        );
        if (props is not null)
            Add($"build/{id}.props", $"<Project>{props}</Project>");
        if (targets is not null)
            Add($"build/{id}.targets", $"<Project>{targets}</Project>");
        return repo;
    }
}

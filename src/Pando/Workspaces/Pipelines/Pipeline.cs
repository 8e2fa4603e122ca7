using Pando.Config.Syntax;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Workspaces.Pipelines;

/// <summary>The CI pipelines that <c>init --ci</c> writes.</summary>
internal static class Pipeline
{
    public const string ConfigName = "pando.ci.yaml";

    public const string Config = """
        # The pipeline lays this over the workspace's config. Move it there to give developers the same hits.
        dotnet:
          portable: true

        """;

    private static readonly (string Lockfile, string Command)[] Installs =
        [("pnpm-lock.yaml", "corepack enable && pnpm install --frozen-lockfile"), ("yarn.lock", "corepack enable && yarn install --frozen-lockfile"), ("package-lock.json", "npm ci")];

    /// <summary>Where a service looks for its pipeline, from the top of the repository.</summary>
    public static string FileOf(string service) => service switch { "github" => ".github/workflows/pando.yml", "gitlab" => ".gitlab-ci.yml", _ => "azure-pipelines.yml" };

    /// <exception cref="UsageException">The workspace has no task for it to run.</exception>
    public static string Write(Workspace workspace, string service)
    {
        var (checkout, listing) = (workspace.Checkout, workspace.Checkout.Sources.Listing);
        var tasks = "build test".Split(' ').Where(workspace.Tasks.AnyProjectHas).ToList() is [_, ..] found ? found
            : throw new UsageException("the pipeline would run build and test, and no project has either. Give one of them a command under 'tasks' first.");

        var main = checkout.Git?.Ask("symbolic-ref", "--short", "refs/remotes/origin/HEAD")?.Split('/', 2)[^1] ?? (checkout.Git?.Commit("main") is null && checkout.Git?.Commit("master") is not null ? "master" : "main");
        var isLocal = ".config/dotnet-tools.json dotnet-tools.json".Split(' ').Any(file => TextFile.TryRead(checkout.Root.Absolute(new(file)))?.Contains("\"pando\"", StringComparison.Ordinal) == true);
        var folder = checkout.Top.Relative(checkout.Root.Folder).ToString();
        var setup = Installs.Where(install => listing.Contains(new(install.Lockfile))).Select(install => install.Command).FirstOrDefault();

        return string.Join('\n', Embedded.Text($"{service}.yml").ReplaceLineEndings("\n").Split('\n').Where(line => setup is not null || !line.Contains("@SETUP@", StringComparison.Ordinal)))
            .Replace("@SETUP@", setup)
            .Replace("@INSTALL@", $"dotnet tool {(isLocal ? "restore" : $"install --global pando --version {Self.Version}")} ${{PANDO_FEED:+--add-source \"$PANDO_FEED\"}}")
            .Replace("@PANDO@", isLocal ? "dotnet pando" : "pando")
            .Replace("@TASKS@", string.Join(' ', tasks))
            .Replace("@QUOTED_MAIN@", $"'{main.Replace("'", "''")}'")
            .Replace("@MAIN@", Quote(main))
            .Replace("@FOLDER@", service == "github" ? Quote(folder) : Shell.Quote(folder));
    }

    private static string Quote(string text) => Shell.Quote(text) == text ? text : new Scalar(null!, text, IsQuoted: true).ToJson();
}

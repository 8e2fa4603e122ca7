using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Features.Init;

/// <summary>The CI pipelines that <c>init --ci</c> writes.</summary>
internal static class CiPipeline
{
    public const string ConfigName = "pando.ci.yaml";

    public const string Config = """
        # The pipeline lays this over the workspace's config. Move it there to give developers the same hits.
        dotnet:
          portable: true

        """;

    private static readonly string[] WantedTasks = ["build", "test"];

    private static readonly (string Lockfile, string Command)[] PackageInstalls =
    [
        ("pnpm-lock.yaml", "corepack enable && pnpm install --frozen-lockfile"),
        ("yarn.lock", "corepack enable && yarn install --frozen-lockfile"),
        ("package-lock.json", "npm ci"),
    ];

    /// <summary>Where a service looks for its pipeline, from the top of the repository.</summary>
    public static string FileOf(string service) =>
        service switch
        {
            "github" => ".github/workflows/pando.yml",
            "gitlab" => ".gitlab-ci.yml",
            _ => "azure-pipelines.yml",
        };

    /// <exception cref="UsageException">There is no task for it to run, or a global.json is not valid.</exception>
    public static string Write(Workspace workspace, string service)
    {
        var tasks = WantedTasks.Where(workspace.Tasks.AnyProjectHas).ToList();
        if (tasks.Count == 0)
        {
            throw new UsageException(
                "the pipeline would run build and test, and no project has either. "
                    + "Give one of them a command under 'tasks' first."
            );
        }

        var checkout = workspace.Checkout;
        var main = FindMainBranch(checkout.Git);
        var folder = checkout.Top.Relative(checkout.Root.Folder).ToString();
        var tool = ToolInstall.Choose(checkout);
        var words = new Dictionary<string, string>
        {
            ["@PANDO@"] = tool.Command,
            ["@TASKS@"] = string.Join(' ', tasks),
            ["@MAIN@"] = PipelineTemplate.QuoteYaml(main),
            ["@QUOTED_MAIN@"] = $"'{main.Replace("'", "''")}'",
            ["@QUEUE_BRANCHES@"] = PipelineTemplate.QuoteYaml($"gh-readonly-queue/{main}/*"),
            ["@FOLDER@"] = service == "github" ? PipelineTemplate.QuoteYaml(folder) : Shell.Quote(folder),
        };
        var blocks = new Dictionary<string, IReadOnlyList<string>>
        {
            ["@SDKS@"] = InstallSdks(workspace, service),
            ["@INSTALL@"] = tool.Script,
            ["@SETUP@"] = InstallPackages(checkout.Sources.Listing),
        };
        return PipelineTemplate.Fill(new EmbeddedFiles(typeof(CiPipeline)).Text($"{service}.yml"), words, blocks);
    }

    private static string FindMainBranch(GitRepository? git)
    {
        if (git is null)
            return "main";

        var remoteDefault = git.Ask("symbolic-ref", "--short", "refs/remotes/origin/HEAD");
        if (remoteDefault is not null)
            return remoteDefault.Split('/', 2)[^1];

        string[] usual = ["main", "master", "origin/main", "origin/master"];
        return usual.FirstOrDefault(branch => git.Commit(branch) is not null)?.Split('/')[^1] ?? "main";
    }

    private static List<string> InstallSdks(Workspace workspace, string service)
    {
        var pins = SdkPin.FindAll(workspace);
        return service switch
        {
            "github" => SdkSteps.ForGitHub(pins),
            "gitlab" => SdkSteps.ForGitLab(pins),
            _ => SdkSteps.ForAzure(pins, workspace.Checkout),
        };
    }

    /// <summary>The command for the first lockfile that the workspace has, or none.</summary>
    private static List<string> InstallPackages(FileListing listing) =>
        [
            .. PackageInstalls
                .Where(install => listing.Contains(new(install.Lockfile)))
                .Select(install => install.Command)
                .Take(1),
        ];
}

using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Features.Init;

/// <summary>
/// The CI pipelines that <c>pando init --ci</c> writes. A service is <c>github</c>, <c>gitlab</c> or <c>azure</c>, and
/// each has an embedded template with placeholders such as <c>@TASKS@</c>.
/// </summary>
internal static class CiPipeline
{
    public const string ConfigName = "pando.ci.yaml";

    /// <summary>The text of <see cref="ConfigName"/>, an extra config file that only the pipeline uses.</summary>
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
    public static string GetFilePath(string service) =>
        service switch
        {
            "github" => ".github/workflows/pando.yml",
            "gitlab" => ".gitlab-ci.yml",
            _ => "azure-pipelines.yml",
        };

    /// <summary>Returns the text of the pipeline.</summary>
    /// <exception cref="UsageException">There is no task for it to run, or a global.json is not valid.</exception>
    public static string CreateText(Workspace workspace, string service)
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
        var mainBranch = FindMainBranch(checkout.Git);
        var folder = checkout.RepositoryRoot.ToRelative(checkout.Root.Folder).ToString();
        var tool = ToolInstall.Choose(checkout);

        // A word replaces a placeholder within a line. A block, below, gives any number of whole lines.
        var words = new Dictionary<string, string>
        {
            ["@PANDO@"] = tool.Command,
            ["@TASKS@"] = string.Join(' ', tasks),
            ["@MAIN@"] = PipelineTemplate.QuoteYaml(mainBranch),
            // For use in a ${{ }} expression, whose strings have single quotes and double any that they contain.
            ["@QUOTED_MAIN@"] = $"'{mainBranch.Replace("'", "''")}'",
            ["@QUEUE_BRANCHES@"] = PipelineTemplate.QuoteYaml($"gh-readonly-queue/{mainBranch}/*"),
            // GitHub's template has the folder as a YAML value. The others have it in a shell command.
            ["@FOLDER@"] = service == "github" ? PipelineTemplate.QuoteYaml(folder) : Shell.QuoteForSh(folder),
        };
        var blocks = new Dictionary<string, IReadOnlyList<string>>
        {
            ["@SDKS@"] = CreateSdkSteps(workspace, service),
            ["@INSTALL@"] = tool.Script,
            ["@SETUP@"] = CreatePackageSteps(checkout.Sources.Listing),
        };

        var template = new EmbeddedFiles(typeof(CiPipeline)).ReadText($"{service}.yml");
        return PipelineTemplate.Fill(template, words, blocks);
    }

    private static string FindMainBranch(GitRepository? git)
    {
        if (git is null)
            return "main";

        // git answers with a name such as "origin/main", and the branch is what follows the remote.
        var remoteDefault = git.TryQuery("symbolic-ref", "--short", "refs/remotes/origin/HEAD");
        if (remoteDefault is not null)
            return remoteDefault.Split('/', 2)[^1];

        string[] usualNames = ["main", "master", "origin/main", "origin/master"];
        var existing = usualNames.FirstOrDefault(branch => git.ResolveCommit(branch) is not null);
        return existing is null ? "main" : existing.Split('/')[^1];
    }

    private static List<string> CreateSdkSteps(Workspace workspace, string service)
    {
        var pins = SdkPin.FindAll(workspace);
        return service switch
        {
            "github" => SdkSteps.CreateGitHubSteps(pins),
            "gitlab" => SdkSteps.CreateGitLabSteps(pins),
            _ => SdkSteps.CreateAzureSteps(pins, workspace.Checkout),
        };
    }

    /// <summary>The command for the first lockfile that the workspace has, or none.</summary>
    private static List<string> CreatePackageSteps(FileListing listing)
    {
        foreach (var (lockfile, command) in PackageInstalls)
        {
            if (listing.Contains(new WorkspacePath(lockfile)))
                return [command];
        }

        return [];
    }
}

using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Model.Tasks;

namespace Pando.Ecosystems.Node.Checks;

/// <summary>Defines the check that has the package manager audit an installation for vulnerabilities.</summary>
internal sealed partial class AuditCheck(CheckedPackage target)
{
    public CheckDefinition Define()
    {
        var installation = target.Installation;
        string[] command = installation.IsYarnBerry
            ? ["yarn", "npm", "audit", "--all", "--recursive"]
            : [installation.Manager, "audit"];

        // In offline mode, npm would find nothing and pass. With retries, it would take over a minute to give up.
        List<EnvironmentVariable> variables =
        [
            new("npm_config_offline", "false"),
            new("npm_config_fetch_retries", "0"),
            new("pnpm_config_fetch_retries", "0"),
        ];
        if (installation.IsYarnBerry)
            variables.Add(new EnvironmentVariable("YARN_HTTP_RETRY", "0"));

        var check = new CheckDefinition(CheckNames.Audit)
        {
            Action = target.CreateAction(command, variables),
            SharedFolder = installation.Folder,
            Classifier = LogClassifier.SkipWhenUnreachable(RegistryUnreachable()),
        };
        return check.SkipUnless(installation.Lockfile is not null, "it has no lockfile");
    }

    /// <summary>Matches what each package manager prints when it cannot reach the audit service.</summary>
    [GeneratedRegex(
        """
            \A\s*npm\ (?:error|ERR!|warn|WARN)\ audit\ (?:endpoint|request|[45]\d\d)
            |ERR_PNPM_AUDIT_(?:BAD_RESPONSE|ENDPOINT_NOT_EXISTS)
            |\b(?:getaddrinfo|connect|read)\ E(?:NOTFOUND|CONNREFUSED|CONNRESET|AI_AGAIN|TIMEDOUT|NETUNREACH)\b
            |\bYN0035\b
            |Request\ failed\ \\?"[45]\d\d|audit\ request\ failed
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex RegistryUnreachable();
}

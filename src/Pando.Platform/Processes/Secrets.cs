using System.Text.RegularExpressions;

namespace Pando.Platform.Processes;

/// <summary>The variables that open the remote cache. No program that pando starts inherits them.</summary>
internal static partial class Secrets
{
    public const string Token = "PANDO_REMOTE_TOKEN";
    public const string SigningKey = "PANDO_SIGNING_KEY";
    public const string RemoteMode = "PANDO_REMOTE_MODE";
    public const string WebIdentityTokenFile = "AWS_WEB_IDENTITY_TOKEN_FILE";

    /// <summary>The address is among them, since it may hold a password.</summary>
    public static readonly string[] Own = [Token, SigningKey, "PANDO_REMOTE_CACHE"];

    /// <summary>These are pando's only where the remote is S3.</summary>
    public static readonly string[] OfS3 =
    [
        "AWS_ACCESS_KEY_ID",
        "AWS_SECRET_ACCESS_KEY",
        "AWS_SESSION_TOKEN",
        "AWS_CONTAINER_AUTHORIZATION_TOKEN",
        WebIdentityTokenFile,
    ];

    /// <summary>One of pando's own variables, withheld or not. Null if it is empty, as a secret is that CI keeps from a pull request.</summary>
    public static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>Hides the name, password and query of each URL. The text keeps its columns.</summary>
    public static string MaskUrls(string text)
    {
        static string Mask(Match match)
        {
            var secret = match.Groups["secret"];
            return match.Value[..(secret.Index - match.Index)] + new string('*', secret.Length);
        }

        return Query().Replace(UserInfo().Replace(text, Mask), Mask);
    }

    /// <summary>
    /// After a colon, all up to the last <c>@</c> counts, since a password may hold an unescaped <c>/</c>. The address
    /// under the key <c>remote</c> counts even if its scheme was left out.
    /// </summary>
    [GeneratedRegex("""(://|\bremote["']?\s*:\s*["']?(?!\S*://))(?<secret>[^\s/]*:\S*|[^\s/]+)(?=@)""")]
    private static partial Regex UserInfo();

    [GeneratedRegex("""://[^\s?"']*\?(?<secret>[^\s"']+)""")]
    private static partial Regex Query();
}

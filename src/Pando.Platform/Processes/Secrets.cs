using System.Text.RegularExpressions;

namespace Pando.Platform.Processes;

/// <summary>
/// The environment variables that give access to the remote cache. No program that pando starts inherits the secret
/// ones, and passwords in URLs are masked in messages.
/// </summary>
internal static partial class Secrets
{
    public const string TokenVariable = "PANDO_REMOTE_TOKEN";
    public const string SigningKeyVariable = "PANDO_SIGNING_KEY";
    public const string RemoteModeVariable = "PANDO_REMOTE_MODE";
    public const string WebIdentityTokenFileVariable = "AWS_WEB_IDENTITY_TOKEN_FILE";

    /// <summary>
    /// The variables that no child process inherits. The cache's address is among them, since it may contain a
    /// password.
    /// </summary>
    public static readonly string[] AlwaysWithheld = [TokenVariable, SigningKeyVariable, "PANDO_REMOTE_CACHE"];

    /// <summary>These are withheld only if the remote cache is on S3. Otherwise they are meant for the tasks.</summary>
    public static readonly string[] WithheldForS3 =
    [
        "AWS_ACCESS_KEY_ID",
        "AWS_SECRET_ACCESS_KEY",
        "AWS_SESSION_TOKEN",
        "AWS_CONTAINER_AUTHORIZATION_TOKEN",
        WebIdentityTokenFileVariable,
    ];

    /// <summary>
    /// Reads one of pando's own environment variables, withheld or not. An empty value gives null, since CI systems
    /// leave a secret empty when they keep it from a pull request.
    /// </summary>
    public static string? ReadVariable(string name)
    {
        var value = Environment.GetEnvironmentVariable(name)?.Trim();
        return string.IsNullOrEmpty(value) ? null : value;
    }

    /// <summary>
    /// Replaces the user name, password and query of each URL with stars. The length stays the same, so that a column
    /// number still points at the same place.
    /// </summary>
    public static string MaskUrls(string text)
    {
        var withoutUserInfo = UserInfo().Replace(text, MaskSecretGroup);
        return Query().Replace(withoutUserInfo, MaskSecretGroup);
    }

    private static string MaskSecretGroup(Match match)
    {
        var secret = match.Groups["secret"];
        var textBeforeSecret = match.Value[..(secret.Index - match.Index)];
        return textBeforeSecret + new string('*', secret.Length);
    }

    /// <summary>
    /// Matches the <c>user:password</c> of <c>https://user:password@host</c>. After a colon, everything up to the last
    /// <c>@</c> is secret, since a password may hold an unescaped <c>/</c>. The value of the config key <c>remote</c>
    /// counts as a URL even if its scheme was left out.
    /// </summary>
    [GeneratedRegex("""(://|\bremote["']?\s*:\s*["']?(?!\S*://))(?<secret>[^\s/]*:\S*|[^\s/]+)(?=@)""")]
    private static partial Regex UserInfo();

    [GeneratedRegex("""://[^\s?"']*\?(?<secret>[^\s"']+)""")]
    private static partial Regex Query();
}

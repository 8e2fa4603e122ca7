namespace Pando.Platform.Processes;

/// <summary>The variables that open the remote cache. No program that pando starts inherits them.</summary>
internal static class Secrets
{
    public const string Token = "PANDO_REMOTE_TOKEN";
    public const string SigningKey = "PANDO_SIGNING_KEY";
    public const string RemoteMode = "PANDO_REMOTE_MODE";

    /// <summary>The address is among them, since it may hold a password.</summary>
    public static readonly string[] Own = [Token, SigningKey, "PANDO_REMOTE_CACHE"];

    /// <summary>These are pando's only where the remote is S3.</summary>
    public static readonly string[] OfS3 = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN", "AWS_CONTAINER_AUTHORIZATION_TOKEN"];

    /// <summary>One of pando's own variables, withheld or not. Null if it is empty, as a secret is that CI keeps from a pull request.</summary>
    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;
}

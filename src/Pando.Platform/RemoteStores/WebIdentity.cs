namespace Pando.Platform.RemoteStores;

/// <summary>An AWS role, and the file with the OIDC token that may assume it.</summary>
internal sealed record WebIdentity(string TokenFile, string RoleArn, string SessionName);

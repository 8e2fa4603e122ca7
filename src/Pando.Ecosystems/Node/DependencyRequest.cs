using Pando.Ecosystems.Common;

namespace Pando.Ecosystems.Node;

/// <summary>
/// What a dependency asks for: a path in the repository, or a name and a version range. If it has neither a path nor a
/// range, it comes from a URL or is an alias for another package in a registry.
/// </summary>
/// <param name="Name">The package's name. For <c>"alias": "workspace:other@*"</c>, it is <c>other</c>.</param>
/// <param name="Range">The version range.</param>
/// <param name="Path">The path, as it is written.</param>
/// <param name="RequiresMember">Whether only a workspace member can meet it, as with <c>workspace:^1.0.0</c>.</param>
internal sealed record DependencyRequest(
    string Name,
    string? Range = null,
    string? Path = null,
    bool RequiresMember = false
)
{
    /// <summary>Parses one entry of a manifest's dependencies, such as <c>"ui": "file:../ui"</c>.</summary>
    public static DependencyRequest Parse(string name, string specifier)
    {
        // The C of C:\repo\lib is no protocol.
        if (OperatingSystem.IsWindows() && specifier is [_, ':', '/' or '\\', ..])
            return new(name, Path: specifier);

        var colon = specifier.IndexOf(':');
        var protocol = colon < 0 ? "" : specifier[..colon];
        var value = colon < 0 ? specifier : specifier[(colon + 1)..];
        return protocol switch
        {
            "file" or "link" or "portal" => new(name, Path: FileUrl.TrimSlashesBeforeDrive(value)),
            "" or "workspace" when value is ['.' or '/', ..] => new(name, Path: value),
            "workspace" => ParseMemberRequest(name, value),
            "npm" when IsPlainRange(value) => new(name, Range: value),
            "" => new(name, Range: value),
            _ => new(name),
        };
    }

    /// <summary>Parses what follows <c>workspace:</c>, which is <c>range</c> or <c>other-name@range</c>.</summary>
    private static DependencyRequest ParseMemberRequest(string name, string value)
    {
        var separator = value.LastIndexOf('@');
        if (separator <= 0)
            return new DependencyRequest(name, Range: value, RequiresMember: true);
        return new DependencyRequest(value[..separator], Range: value[(separator + 1)..], RequiresMember: true);
    }

    /// <summary>Tells <c>npm:^1.0.0</c> from the alias <c>npm:other-name@^1.0.0</c>.</summary>
    private static bool IsPlainRange(string value) =>
        value is [(>= '0' and <= '9') or '^' or '~' or '*', ..] && !value.Contains('@');
}

namespace Pando.Platform.RemoteStores;

/// <summary>
/// A remote store on a server that speaks Turborepo's protocol, with an address such as
/// <c>turbo+https://host?team=NAME</c>. Such a server never looks inside the artifacts that it stores, so pando and
/// turbo can share it.
/// </summary>
internal sealed class TurboStore(Uri address) : HttpStore(address)
{
    private const string SchemePrefix = "turbo+";
    private const string DefaultTeam = "pando";

    private string Team => field ??= FindTeam(Address.Query) ?? DefaultTeam;

    protected override Uri GetUrl(HttpMethod method, string name, Transfer transfer)
    {
        var scheme = Address.Scheme[SchemePrefix.Length..];
        var server = $"{scheme}://{Address.Authority}{Address.AbsolutePath.TrimEnd('/')}";

        // The protocol names a team either by its id, which starts with team_, or by its short name.
        var teamParameter = Team.StartsWith("team_", StringComparison.Ordinal) ? "teamId" : "slug";
        return new Uri($"{server}/v8/artifacts/{name}?{teamParameter}={Team}");
    }

    protected override void AddUploadHeaders(HttpRequestMessage upload, TimeSpan taskDuration)
    {
        upload.Headers.Add("x-artifact-duration", $"{(long)taskDuration.TotalMilliseconds}");

        // A server that is set up for turbo's signatures serves no artifact without a tag. Any tag will do, since
        // pando's own signature is in the body.
        upload.Headers.Add("x-artifact-tag", Convert.ToBase64String("pando"u8));
    }

    /// <summary>If the query names several teams, the last one counts.</summary>
    private static string? FindTeam(string query)
    {
        string? team = null;
        foreach (var parameter in query.TrimStart('?').Split('&'))
        {
            if (parameter.Split('=', 2) is ["team" or "teamId" or "slug", var value] && value != "")
                team = value;
        }

        return team;
    }
}

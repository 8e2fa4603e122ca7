namespace Pando.Platform.RemoteStores;

/// <summary>A server of Turborepo's protocol. It never looks inside an artifact, so pando's own lie beside turbo's.</summary>
internal sealed class TurboStore(Uri address) : HttpStore(address)
{
    private string Team =>
        field ??= Address
            .Query.TrimStart('?')
            .Split('&')
            .Select(pair => pair.Split('=', 2))
            .LastOrDefault(pair => pair is ["team" or "teamId" or "slug", [_, ..]])
            ?[1]
            ?? "pando";

    protected override Uri Locate(HttpMethod method, string name, Transfer transfer)
    {
        var server = $"{Address.Scheme["turbo+".Length..]}://{Address.Authority}{Address.AbsolutePath.TrimEnd('/')}";
        var parameter = Team.StartsWith("team_", StringComparison.Ordinal) ? "teamId" : "slug";
        return new($"{server}/v8/artifacts/{name}?{parameter}={Team}");
    }

    /// <summary>A server that is set up for turbo's signatures gives out nothing that lacks a tag. pando's own signature is in the body.</summary>
    protected override void Describe(HttpRequestMessage upload, TimeSpan saves)
    {
        upload.Headers.Add("x-artifact-duration", $"{(long)saves.TotalMilliseconds}");
        upload.Headers.Add("x-artifact-tag", Convert.ToBase64String("pando"u8));
    }
}

using System.Net;
using System.Net.Http.Headers;
using System.Text;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Caching.Remote;

/// <summary>A server that answers plain GET, HEAD and PUT. Names lie directly under its path, since WebDAV need not make folders.</summary>
internal class HttpStore(Uri address) : IRemoteStore
{
    private const int MostRedirects = 5;

    private readonly HttpMessageInvoker _client = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, AutomaticDecompression = DecompressionMethods.GZip });

    protected Uri Address => address;

    protected virtual string? Authorization =>
        address.UserInfo != "" ? $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo)))}"
        : Secrets.Variable(Secrets.Token) is not { } token ? null
        : token.All(letter => letter is >= ' ' and <= '~') ? $"Bearer {token}"
        : throw new RemoteException($"{Secrets.Token} holds a character that no header can", Setback.Lasting);

    public bool Get(string name, Action<Stream> read, Transfer transfer)
    {
        using var response = Send(HttpMethod.Get, name, _ => { }, transfer);
        if (!IsFound(response))
            return false;
        if (response.Content.Headers.ContentLength > Parcel.Largest)
            throw Parcel.TooLarge();
        read(response.Content.ReadAsStream(transfer.Cancellation));
        return true;
    }

    /// <summary>A server that cannot say is taken to have it, or every hit would be uploaded again.</summary>
    public bool Has(string name, Transfer transfer)
    {
        using var response = Send(HttpMethod.Head, name, _ => { }, transfer);

        // An address that it redirects to may be signed for GET alone.
        return response.StatusCode is HttpStatusCode.MethodNotAllowed or HttpStatusCode.NotImplemented
            || (response.StatusCode == HttpStatusCode.Forbidden && response.RequestMessage?.RequestUri?.Authority != Locate(HttpMethod.Head, name).Authority) || IsFound(response);
    }

    public void Put(string name, Spool content, TimeSpan saves, Transfer transfer)
    {
        using var response = Send(HttpMethod.Put, name, request =>
        {
            request.Content = new StreamContent(new SpoolStream(content) { Progress = transfer.Moved }) { Headers = { ContentType = new MediaTypeHeaderValue("application/octet-stream") } };

            // A server that will refuse a large body can then say so, and need not hang up.
            request.Headers.ExpectContinue = content.Length > 1 << 20;
            Describe(request, saves);
        }, transfer);
        if (!response.IsSuccessStatusCode)
            throw Failure(response);
    }

    public void Dispose() => _client.Dispose();

    protected virtual Uri Locate(HttpMethod method, string name) => new($"{address.Scheme}://{address.Authority}{address.AbsolutePath.TrimEnd('/')}/{name}{address.Query}");

    protected virtual void Describe(HttpRequestMessage upload, TimeSpan saves)
    {
    }

    protected virtual bool IsFound(HttpResponseMessage response) => response.StatusCode != HttpStatusCode.NotFound && (response.IsSuccessStatusCode ? true : throw Failure(response));

    /// <summary>Nothing that the server wrote is repeated, since it may echo the token.</summary>
    protected virtual RemoteException Failure(HttpResponseMessage response) => (int)response.StatusCode switch
    {
        var code and (401 or 403) => new($"it refused with status {code}. Check {Secrets.Token}", Setback.Lasting),
        413 => new("it refused an entry as too large", Setback.Single),
        var code => new($"it answered with status {code}", code is 408 or 429 or (>= 500 and not (501 or 507)) ? Setback.Passing : code == 409 ? Setback.Single : Setback.Lasting),
    };

    private HttpResponseMessage Send(HttpMethod method, string name, Action<HttpRequestMessage> complete, Transfer transfer)
    {
        var (target, authorization) = (Locate(method, name), Authorization);
        for (var redirects = 0; ; redirects++)
        {
            using var request = new HttpRequestMessage(method, target) { Headers = { { "User-Agent", $"pando/{Self.Version}" } } };
            if (authorization is not null)
                request.Headers.TryAddWithoutValidation("Authorization", authorization);
            complete(request);

            var response = _client.Send(request, transfer.Cancellation);
            if ((int)response.StatusCode is not (301 or 302 or 303 or 307 or 308) || response.Headers.Location is not { } location)
                return response;

            response.Dispose();
            if (method == HttpMethod.Put && (int)response.StatusCode is 302 or 303)
                throw new RemoteException($"it redirects an upload with status {(int)response.StatusCode}, as it would to a login page. Check {Secrets.Token}", Setback.Lasting);
            var next = new Uri(target, location);
            if (redirects == MostRedirects || (next.Scheme != "https" && next.Scheme != target.Scheme))
                throw new RemoteException(redirects == MostRedirects ? "it redirects without end" : $"it redirects from {target.Scheme} to {next.Scheme}", Setback.Lasting);
            (target, authorization) = (next, (next.Scheme, next.Authority) == (target.Scheme, target.Authority) ? authorization : null);
        }
    }
}

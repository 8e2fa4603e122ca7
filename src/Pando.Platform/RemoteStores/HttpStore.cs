using System.Net;
using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// A remote cache on a server that answers plain GET, HEAD and PUT. Each entry is at <c>address/name</c>, with no
/// subfolders, since a WebDAV server need not create folders on a PUT. Other protocols on top of HTTP derive from this
/// class.
/// </summary>
internal class HttpStore(Uri address) : IRemoteStore
{
    private const int MaxRedirects = 5;
    private const int LargeUploadBytes = 1024 * 1024;

    protected HttpTransport Transport { get; } = new();

    protected Uri Address => address;

    /// <summary>The value of the Authorization header, or null to send none.</summary>
    protected virtual string? Authorization
    {
        get
        {
            if (address.UserInfo != "")
            {
                var userInfo = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo));
                return $"Basic {Convert.ToBase64String(userInfo)}";
            }

            var token = Secrets.ReadVariable(Secrets.TokenVariable);
            if (token is null)
                return null;

            var isPrintableAscii = token.All(character => character is >= ' ' and <= '~');
            if (isPrintableAscii)
                return $"Bearer {token}";
            throw new RemoteException(
                $"{Secrets.TokenVariable} holds a character that no header can",
                FailureKind.Permanent
            );
        }
    }

    public bool Get(string name, Action<Stream> read, Transfer transfer)
    {
        using var response = Send(HttpMethod.Get, GetUrl(HttpMethod.Get, name, transfer), transfer);
        if (!IsFound(response))
            return false;
        if (response.Content.Headers.ContentLength > RemoteSizeLimit.Bytes)
            throw RemoteSizeLimit.CreateError();
        read(response.Content.ReadAsStream(transfer.Cancellation));
        return true;
    }

    /// <summary>
    /// Asks whether the entry exists, so that it need not be uploaded. A server that cannot answer a HEAD is assumed to
    /// have it, or every cache hit would be uploaded again.
    /// </summary>
    public bool Has(string name, Transfer transfer)
    {
        var target = GetUrl(HttpMethod.Head, name, transfer);
        using var response = Send(HttpMethod.Head, target, transfer);
        if (response.StatusCode is HttpStatusCode.MethodNotAllowed or HttpStatusCode.NotImplemented)
            return true;

        // The server may redirect to a URL that is signed for GET only, which refuses a HEAD.
        var isFromAnotherHost = response.RequestMessage?.RequestUri?.Authority != target.Authority;
        return (isFromAnotherHost && response.StatusCode == HttpStatusCode.Forbidden) || IsFound(response);
    }

    public void Put(string name, Spool content, TimeSpan taskDuration, Transfer transfer)
    {
        void AddBody(HttpRequestMessage request)
        {
            request.Content = new UploadContent(content, transfer);

            // A server that will refuse a large body can then say so, instead of closing the connection.
            request.Headers.ExpectContinue = content.Length > LargeUploadBytes;
            AddUploadHeaders(request, taskDuration);
        }

        using var response = Send(HttpMethod.Put, GetUrl(HttpMethod.Put, name, transfer), transfer, AddBody);
        if (!response.IsSuccessStatusCode)
            throw CreateError(response);
    }

    public virtual void Dispose() => Transport.Dispose();

    protected virtual Uri GetUrl(HttpMethod method, string name, Transfer transfer) =>
        new($"{address.Scheme}://{address.Authority}{address.AbsolutePath.TrimEnd('/')}/{name}{address.Query}");

    protected virtual void AddUploadHeaders(HttpRequestMessage upload, TimeSpan taskDuration) { }

    /// <summary>Whether the response says that the entry exists. It throws for a response that is an error.</summary>
    protected virtual bool IsFound(HttpResponseMessage response)
    {
        if (!response.IsSuccessStatusCode && response.StatusCode != HttpStatusCode.NotFound)
            throw CreateError(response);
        return response.IsSuccessStatusCode;
    }

    /// <summary>
    /// Creates the exception for an error response. Its message continues a warning about the cache, which is the "it".
    /// The message quotes nothing that the server wrote, since that may echo the token.
    /// </summary>
    protected virtual RemoteException CreateError(HttpResponseMessage response)
    {
        var status = (int)response.StatusCode;
        var message = response.StatusCode switch
        {
            HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden =>
                $"it refused with status {status}. Check {Secrets.TokenVariable}",
            HttpStatusCode.RequestEntityTooLarge => "it refused an entry as too large",
            _ => $"it answered with status {status}",
        };
        return RemoteException.FromResponse(message, response);
    }

    private static bool IsRedirect(HttpStatusCode status) =>
        status
            is HttpStatusCode.MovedPermanently
                or HttpStatusCode.Found
                or HttpStatusCode.SeeOther
                or HttpStatusCode.TemporaryRedirect
                or HttpStatusCode.PermanentRedirect;

    /// <summary>
    /// Throws for a redirect that must not be followed: one that would turn an upload into a GET, or that changes the
    /// scheme to anything but HTTPS.
    /// </summary>
    private static void CheckRedirect(HttpMethod method, HttpStatusCode status, Uri from, Uri to)
    {
        if (method == HttpMethod.Put && status is HttpStatusCode.Found or HttpStatusCode.SeeOther)
        {
            throw new RemoteException(
                $"it redirects an upload with status {(int)status}, as it would to a login page. "
                    + $"Check {Secrets.TokenVariable}",
                FailureKind.Permanent
            );
        }

        if (to.Scheme != Uri.UriSchemeHttps && to.Scheme != from.Scheme)
            throw new RemoteException($"it redirects from {from.Scheme} to {to.Scheme}", FailureKind.Permanent);
    }

    /// <summary>Sends a request, and follows redirects. The credentials are not sent on to another host.</summary>
    private HttpResponseMessage Send(
        HttpMethod method,
        Uri target,
        Transfer transfer,
        Action<HttpRequestMessage>? addBody = null
    )
    {
        var authorization = Authorization;
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            using var request = new HttpRequestMessage(method, target);
            if (authorization is not null)
                request.Headers.TryAddWithoutValidation("Authorization", authorization);
            addBody?.Invoke(request);

            var response = Transport.Send(request, transfer);
            var status = response.StatusCode;
            var location = response.Headers.Location;
            if (!IsRedirect(status) || location is null)
                return response;

            response.Dispose();
            var next = new Uri(target, location);
            CheckRedirect(method, status, target, next);
            if (next.Scheme != target.Scheme || next.Authority != target.Authority)
                authorization = null;
            target = next;
        }

        throw new RemoteException("it redirects without end", FailureKind.Permanent);
    }
}

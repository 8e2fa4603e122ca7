using System.Net;
using System.Text;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// A server that answers plain GET, HEAD and PUT. Names lie directly under its path, since WebDAV need not make
/// folders.
/// </summary>
internal class HttpStore(Uri address) : IRemoteStore
{
    private const int MostRedirects = 5;
    private const int LargeUpload = 1 << 20;

    protected HttpTransport Transport { get; } = new();

    protected Uri Address => address;

    protected virtual string? Authorization
    {
        get
        {
            if (address.UserInfo != "")
            {
                var userInfo = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo));
                return $"Basic {Convert.ToBase64String(userInfo)}";
            }

            var token = Secrets.Variable(Secrets.Token);
            if (token is null)
                return null;
            if (token.All(letter => letter is >= ' ' and <= '~'))
                return $"Bearer {token}";
            throw new RemoteException($"{Secrets.Token} holds a character that no header can", FailureKind.Permanent);
        }
    }

    public bool Get(string name, Action<Stream> read, Transfer transfer)
    {
        using var response = Send(HttpMethod.Get, Locate(HttpMethod.Get, name, transfer), transfer);
        if (!IsFound(response))
            return false;
        if (response.Content.Headers.ContentLength > RemoteSizeLimit.Bytes)
            throw RemoteSizeLimit.Exceeded();
        read(response.Content.ReadAsStream(transfer.Cancellation));
        return true;
    }

    /// <summary>A server that cannot say is taken to have it, or every hit would be uploaded again.</summary>
    public bool Has(string name, Transfer transfer)
    {
        var target = Locate(HttpMethod.Head, name, transfer);
        using var response = Send(HttpMethod.Head, target, transfer);
        if (response.StatusCode is HttpStatusCode.MethodNotAllowed or HttpStatusCode.NotImplemented)
            return true;

        // An address that it redirects to may be signed for GET alone.
        var isFromAnotherHost = response.RequestMessage?.RequestUri?.Authority != target.Authority;
        return (isFromAnotherHost && response.StatusCode == HttpStatusCode.Forbidden) || IsFound(response);
    }

    public void Put(string name, Spool content, TimeSpan saves, Transfer transfer)
    {
        void AddBody(HttpRequestMessage request)
        {
            request.Content = new UploadContent(content, transfer);

            // A server that will refuse a large body can then say so, and need not hang up.
            request.Headers.ExpectContinue = content.Length > LargeUpload;
            Describe(request, saves);
        }

        using var response = Send(HttpMethod.Put, Locate(HttpMethod.Put, name, transfer), transfer, AddBody);
        if (!response.IsSuccessStatusCode)
            throw Failure(response);
    }

    public virtual void Dispose() => Transport.Dispose();

    protected virtual Uri Locate(HttpMethod method, string name, Transfer transfer) =>
        new($"{address.Scheme}://{address.Authority}{address.AbsolutePath.TrimEnd('/')}/{name}{address.Query}");

    protected virtual void Describe(HttpRequestMessage upload, TimeSpan saves) { }

    protected virtual bool IsFound(HttpResponseMessage response)
    {
        if (!response.IsSuccessStatusCode && response.StatusCode != HttpStatusCode.NotFound)
            throw Failure(response);
        return response.IsSuccessStatusCode;
    }

    /// <summary>Nothing that the server wrote is repeated, since it may echo the token.</summary>
    protected virtual RemoteException Failure(HttpResponseMessage response)
    {
        var status = (int)response.StatusCode;
        var message = status switch
        {
            401 or 403 => $"it refused with status {status}. Check {Secrets.Token}",
            413 => "it refused an entry as too large",
            _ => $"it answered with status {status}",
        };
        return RemoteException.FromResponse(message, response);
    }

    private static void CheckRedirect(HttpMethod method, int status, Uri from, Uri to)
    {
        if (method == HttpMethod.Put && status is 302 or 303)
        {
            throw new RemoteException(
                $"it redirects an upload with status {status}, as it would to a login page. Check {Secrets.Token}",
                FailureKind.Permanent
            );
        }

        if (to.Scheme != Uri.UriSchemeHttps && to.Scheme != from.Scheme)
            throw new RemoteException($"it redirects from {from.Scheme} to {to.Scheme}", FailureKind.Permanent);
    }

    /// <summary>Follows redirects. The credentials stay with the host that they were given for.</summary>
    private HttpResponseMessage Send(
        HttpMethod method,
        Uri target,
        Transfer transfer,
        Action<HttpRequestMessage>? complete = null
    )
    {
        var authorization = Authorization;
        for (var redirects = 0; redirects <= MostRedirects; redirects++)
        {
            using var request = new HttpRequestMessage(method, target);
            if (authorization is not null)
                request.Headers.TryAddWithoutValidation("Authorization", authorization);
            complete?.Invoke(request);

            var response = Transport.Send(request, transfer);
            var status = (int)response.StatusCode;
            var location = response.Headers.Location;
            if (status is not (301 or 302 or 303 or 307 or 308) || location is null)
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

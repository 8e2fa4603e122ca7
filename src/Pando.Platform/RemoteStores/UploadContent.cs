using System.Net;
using System.Net.Http.Headers;
using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>A request body that records its progress. It can be sent twice, as when a proxy wants a login.</summary>
internal sealed class UploadContent : HttpContent
{
    private readonly Spool _content;
    private readonly Transfer _transfer;

    public UploadContent(Spool content, Transfer transfer)
    {
        _content = content;
        _transfer = transfer;
        Headers.ContentType = new MediaTypeHeaderValue("application/octet-stream");
    }

    protected override void SerializeToStream(
        Stream stream,
        TransportContext? context,
        CancellationToken cancellationToken
    ) => _transfer.Send(_content, stream);

    protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context)
    {
        _transfer.Send(_content, stream);
        return Task.CompletedTask;
    }

    protected override bool TryComputeLength(out long length)
    {
        length = _content.Length;
        return true;
    }
}

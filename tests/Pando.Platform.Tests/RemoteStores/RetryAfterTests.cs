using System.Net;
using Pando.Platform.RemoteStores;

namespace Pando.Platform.Tests.RemoteStores;

public class RetryAfterTests
{
    [Theory]
    [InlineData("2", 2)]
    [InlineData("Sat, 01 Jan 2000 00:00:03 GMT", 3)]
    [InlineData("Fri, 31 Dec 1999 00:00:00 GMT", 0)]
    [InlineData("-1", 0)]
    [InlineData("soon", 0)]
    public void Retry_after_is_seconds_or_a_date_by_the_servers_clock(string header, int seconds)
    {
        using var response = new HttpResponseMessage(HttpStatusCode.TooManyRequests);
        response.Headers.Date = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
        response.Headers.TryAddWithoutValidation("Retry-After", header);
        Assert.Equal(seconds, RemoteException.FromResponse("", response).RetryAfter.TotalSeconds);
    }
}

using System.Net;
using Pando.Platform.RemoteStores;

namespace Pando.Platform.Tests.RemoteStores;

public class ErrorResponseTests
{
    [Theory]
    [InlineData(nameof(FailureKind.OneEntry), new[] { 409, 413 })]
    [InlineData(nameof(FailureKind.Transient), new[] { 408, 429, 500, 503, 599 })]
    [InlineData(nameof(FailureKind.Permanent), new[] { 400, 403, 501, 507 })]
    public void The_status_decides_the_kind_of_failure(string expected, int[] statuses)
    {
        foreach (var status in statuses)
        {
            using var response = new HttpResponseMessage((HttpStatusCode)status);
            Assert.Equal(expected, RemoteException.FromResponse("failed", response).Kind.ToString());
        }
    }

    [Theory]
    [InlineData("7", 7)]
    [InlineData("Sat, 01 Jan 2000 00:00:30 GMT", 20)]
    [InlineData("Sat, 01 Jan 2000 00:00:00 GMT", 0)]
    [InlineData("soon", 0)]
    public void A_pause_is_measured_by_the_clock_of_the_server(string retryAfter, int expectedSeconds)
    {
        using var response = new HttpResponseMessage(HttpStatusCode.TooManyRequests);
        response.Headers.Add("Date", "Sat, 01 Jan 2000 00:00:10 GMT");
        response.Headers.TryAddWithoutValidation("Retry-After", retryAfter);

        Assert.Equal(TimeSpan.FromSeconds(expectedSeconds), RemoteException.FromResponse("busy", response).RetryAfter);
    }

    [Theory]
    [InlineData("<Error><Code>Throttling</Code><Message>token</Message></Error>", "status 400 Throttling", true)]
    [InlineData("<Error><Code>ExpiredToken</Code></Error>", "status 400 ExpiredToken", false)]
    [InlineData("<html>Bad request", "status 400", false)]
    public void Only_the_code_of_an_AWS_error_is_kept(string body, string expected, bool isTransient)
    {
        using var response = new HttpResponseMessage(HttpStatusCode.BadRequest) { Content = new StringContent(body) };

        var error = AwsError.Read(response);

        Assert.Equal(expected, error.ToString());
        Assert.Equal(isTransient, error.ToException("failed", response).Kind == FailureKind.Transient);
    }
}

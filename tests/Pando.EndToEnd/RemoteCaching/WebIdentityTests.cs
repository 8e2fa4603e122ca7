using System.Collections.Concurrent;
using System.Collections.Specialized;
using System.Net;
using System.Text;
using System.Web;

namespace Pando.EndToEnd.RemoteCaching;

/// <summary>S3 credentials that come from a web identity token.</summary>
public sealed class WebIdentityTests : IDisposable
{
    private const string Role = "arn:aws:iam::123456789012:role/cache";

    private readonly MemoryStore _store = new();
    private readonly ConcurrentQueue<NameValueCollection> _asked = new();
    private readonly ConcurrentBag<string> _signedWith = [];
    private readonly Repo _repo;
    private (int Status, string Body) _answer = (200, Keys(TimeSpan.FromHours(1)));

    public WebIdentityTests()
    {
        _store.Intercept = Intercept;
        _repo = _store.CreateRepo("s3").Write("../token", "hush.a+b\n");
        _repo.Env["AWS_ACCESS_KEY_ID"] = null;
        _repo.Env["AWS_SECRET_ACCESS_KEY"] = null;
        _repo.Env["AWS_WEB_IDENTITY_TOKEN_FILE"] = _repo.PathOf("../token");
        _repo.Env["AWS_ROLE_ARN"] = Role;
    }

    [Fact]
    public void The_role_is_assumed_once_and_its_keys_sign_each_request()
    {
        _repo.Env["AWS_ROLE_SESSION_NAME"] = "job-7";
        Assert.Empty(_repo.Run("t").Outcome.Warnings);

        var form = Assert.Single(_asked);
        Assert.Equal("AssumeRoleWithWebIdentity", form["Action"]);
        Assert.Equal(Role, form["RoleArn"]);
        Assert.Equal("job-7", form["RoleSessionName"]);
        Assert.Equal("hush.a+b", form["WebIdentityToken"]);
        Assert.Equal(["ASIAROLE hush/session+"], _signedWith.Distinct());
        Assert.Equal(["p:t"], _repo.CloneTo("second").Run("t").RemoteHits);
    }

    [Fact]
    public void The_token_reaches_no_task_key_or_log()
    {
        _repo.Replace("pando.yaml", "command: ", "envInputs: [AWS_*]\n    command: env; ").Commit();
        var ran = _repo.Run("t", "--verbose");
        Assert.DoesNotMatch("hush|AWS_WEB_IDENTITY", ran.Outcome.Out + ran.Outcome.Err);

        _repo.Write("../next-token", "hush.next").Env["AWS_WEB_IDENTITY_TOKEN_FILE"] = _repo.PathOf("../next-token");
        Assert.Equal(["p:t"], _repo.CloneTo("second").Run("t").RemoteHits);
    }

    [Fact]
    public void A_profile_may_name_the_token_and_the_role()
    {
        _repo.Write(
            "../aws-config",
            $"""
            [profile ci]
            role_arn = {Role}
            role_session_name = from-profile
            web_identity_token_file = {_repo.PathOf("../token")}
            """
        );
        _repo.Env["AWS_PROFILE"] = "ci";
        _repo.Env["AWS_WEB_IDENTITY_TOKEN_FILE"] = null;
        _repo.Env["AWS_ROLE_ARN"] = null;

        Assert.Empty(_repo.Run("t").Outcome.Warnings);
        Assert.Equal("from-profile", Assert.Single(_asked)["RoleSessionName"]);
    }

    [Fact]
    public void Keys_that_are_about_to_expire_are_renewed_at_the_endpoint_of_STS()
    {
        _answer = (200, Keys(TimeSpan.FromSeconds(30)));
        using var sts = new Server(context => Intercept(context));
        _store.Intercept = _ => false;
        _repo.Env["AWS_ENDPOINT_URL_STS"] = sts.Url;

        Assert.Empty(_repo.Run("t").Outcome.Warnings);
        Assert.InRange(_asked.Count, 2, 3);
    }

    [Fact]
    public void Keys_in_the_environment_go_first()
    {
        _repo.Env["AWS_ACCESS_KEY_ID"] = "AKIAOWN";
        _repo.Env["AWS_SECRET_ACCESS_KEY"] = "key";
        _repo.Run("t");
        Assert.Empty(_asked);
        Assert.Equal(["AKIAOWN "], _signedWith.Distinct());
    }

    [Theory]
    [InlineData(403, "<Error><Code>AccessDenied</Code><Message>hush</Message></Error>", "403 AccessDenied", 1)]
    [InlineData(400, "<Error><Code>IDPCommunicationError</Code></Error>", "400 IDPCommunicationError", 3)]
    [InlineData(200, "<html>hush", "no keys", 1)]
    public void A_refusal_costs_one_warning(int status, string body, string expected, int tries)
    {
        _answer = (status, body);
        var outcome = _repo.Run("t", "--verbose").Outcome;
        Assert.Contains(expected, Assert.Single(outcome.Warnings));
        Assert.DoesNotContain("hush", outcome.Err);
        Assert.Equal(tries, _asked.Count);
    }

    [Theory]
    [InlineData("AWS_WEB_IDENTITY_TOKEN_FILE", "hush.the.token.itself")]
    [InlineData("AWS_ENDPOINT_URL_STS", "hush")]
    [InlineData("AWS_ROLE_ARN", "")]
    public void A_wrong_variable_is_named(string variable, string value)
    {
        _repo.Env[variable] = value;
        var warning = Assert.Single(_repo.Run("t").Outcome.Warnings);
        Assert.Contains(variable, warning);
        Assert.DoesNotContain("hush", warning);
    }

    public void Dispose()
    {
        _store.Dispose();
        _repo.Dispose();
    }

    private static string Keys(TimeSpan lifetime) =>
        $"""
            <AssumeRoleWithWebIdentityResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/">
              <AssumeRoleWithWebIdentityResult><Credentials>
                <AccessKeyId>ASIAROLE</AccessKeyId><SecretAccessKey>hush-key</SecretAccessKey>
                <SessionToken>hush/session+</SessionToken><Expiration>{DateTime.UtcNow + lifetime:O}</Expiration>
              </Credentials></AssumeRoleWithWebIdentityResult>
            </AssumeRoleWithWebIdentityResponse>
            """;

    /// <summary>Answers as STS, and notes the keys in each request to S3.</summary>
    private bool Intercept(HttpListenerContext context)
    {
        if (context.Request.HttpMethod != "POST")
        {
            var query = context.Request.QueryString;
            _signedWith.Add($"{query["X-Amz-Credential"]?.Split('/')[0]} {query["X-Amz-Security-Token"]}");
            return false;
        }

        using var body = new StreamReader(context.Request.InputStream);
        _asked.Enqueue(HttpUtility.ParseQueryString(body.ReadToEnd()));
        context.Response.StatusCode = _answer.Status;
        context.Response.Close(Encoding.UTF8.GetBytes(_answer.Body), willBlock: true);
        return true;
    }
}

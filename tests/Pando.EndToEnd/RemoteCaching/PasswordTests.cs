namespace Pando.EndToEnd.RemoteCaching;

/// <summary>The password in a remote cache's address stays out of error messages.</summary>
public class PasswordTests
{
    [Theory]
    [InlineData("cache: {remote: 'htps://me:hush@host/c?token=hush'}")]
    [InlineData("cache: {remote: 'https://me:hush/hush@host/c'}")]
    [InlineData("cache: {remote: 'https://me:hush@host/c', mod: write}")]
    [InlineData("cache: {remote: 'https://me:hush@host/c'] ")]
    public void An_error_in_the_config_does_not_quote_the_password(string config)
    {
        using var repo = new Repo().Write("pando.yaml", config);
        var refused = repo.Pando("cache", "info");
        refused.IsRefused("pando.yaml:1");
        Assert.DoesNotContain("hush", refused.Err);
    }
}

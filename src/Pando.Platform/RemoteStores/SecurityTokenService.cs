using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.RemoteStores;

/// <summary>
/// A client for Amazon's Security Token Service (STS), which trades an OIDC token for the temporary keys of a role.
/// Amazon's library is not used, since it loads its STS client by reflection, which a native binary cannot do. The one
/// request is simple to make by hand, as it needs no signature.
/// </summary>
internal sealed class SecurityTokenService(string endpoint, HttpTransport transport)
{
    private const int MaxResponseLength = 1024 * 1024;

    /// <exception cref="RemoteException">The token cannot be read, or STS gave no keys for it.</exception>
    public TemporaryKeys AssumeRole(WebIdentity identity, Transfer transfer)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, ParseEndpoint());
        request.Content = new FormUrlEncodedContent(
            new Dictionary<string, string>
            {
                ["Action"] = "AssumeRoleWithWebIdentity",
                ["Version"] = "2011-06-15",
                ["RoleArn"] = identity.RoleArn,
                ["RoleSessionName"] = identity.SessionName,
                ["WebIdentityToken"] = ReadToken(identity.TokenFile),
            }
        );

        try
        {
            using var response = transport.Send(request, transfer);
            if (!response.IsSuccessStatusCode)
                throw CreateRefusalError(response, identity);
            return ReadKeys(response.Content.ReadAsStream(transfer.Cancellation));
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            var cause = error.GetBaseException().Message.TrimEnd('.');
            var message = $"STS at {request.RequestUri!.Authority} cannot be reached: {cause}";
            throw new RemoteException(message, FailureKind.Transient);
        }
    }

    private static RemoteException CreateRefusalError(HttpResponseMessage response, WebIdentity identity)
    {
        var error = AwsError.Read(response);
        return error.ToException(
            $"STS answered with {error} when asked for the role {identity.RoleArn}. "
                + "Check the role's trust policy, and that the web identity token is fresh",
            response
        );
    }

    /// <summary>
    /// Reads the token's file. The error does not quote the path, since people set the variable to the token itself by
    /// mistake.
    /// </summary>
    private static string ReadToken(string file)
    {
        // A file that cannot be read leaves the token empty, and so gets the same error as an empty file.
        var token = "";
        Disk.Try(() => token = TextFile.Decode(File.ReadAllBytes(file)).Trim());
        if (token != "")
            return token;

        throw new RemoteException(
            "the web identity token's file is missing, empty or unreadable. "
                + $"Check that {Secrets.WebIdentityTokenFileVariable}, "
                + "or the profile's web_identity_token_file, is its path",
            FailureKind.Permanent
        );
    }

    /// <summary>
    /// Reads elements such as <c>&lt;AccessKeyId&gt;ASIA…&lt;/AccessKeyId&gt;</c> from the response, at any depth and
    /// in any namespace. Of several with one name, the first counts.
    /// </summary>
    private static TemporaryKeys ReadKeys(Stream responseBody)
    {
        try
        {
            var settings = new XmlReaderSettings { MaxCharactersInDocument = MaxResponseLength };
            using var reader = XmlReader.Create(responseBody, settings);
            var elements = XDocument.Load(reader).Descendants().ToLookup(element => element.Name.LocalName);
            string Require(string name) => elements[name].FirstOrDefault()?.Value.Trim() ?? throw new FormatException();

            return new TemporaryKeys
            {
                AccessKeyId = Require("AccessKeyId"),
                SecretAccessKey = Require("SecretAccessKey"),
                SessionToken = Require("SessionToken"),
                Expiration = DateTimeOffset.Parse(
                    Require("Expiration"),
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.AssumeUniversal
                ),
            };
        }
        catch (Exception error) when (error is XmlException or FormatException)
        {
            throw new RemoteException("STS answered with no keys. Check AWS_ENDPOINT_URL_STS", FailureKind.Permanent);
        }
    }

    private Uri ParseEndpoint()
    {
        if (Uri.TryCreate(endpoint, UriKind.Absolute, out var address) && address.Scheme is "http" or "https")
            return address;

        throw new RemoteException(
            "the address of STS must start with https://. Check AWS_ENDPOINT_URL_STS, AWS_ENDPOINT_URL and AWS_REGION",
            FailureKind.Permanent
        );
    }
}

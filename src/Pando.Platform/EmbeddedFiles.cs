namespace Pando.Platform;

/// <summary>The files that travel inside the binary.</summary>
/// <param name="owner">Any type of the project that embeds them.</param>
internal sealed class EmbeddedFiles(Type owner)
{
    public IEnumerable<string> Under(string folder) =>
        owner
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(folder + "/", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);

    public byte[] Bytes(string name)
    {
        using var resource = owner.Assembly.GetManifestResourceStream(name)!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }

    public string Text(string name) => System.Text.Encoding.UTF8.GetString(Bytes(name));
}

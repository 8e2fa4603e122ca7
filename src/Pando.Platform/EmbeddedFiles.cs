using System.Text;

namespace Pando.Platform;

/// <summary>Reads the files that are embedded in the binary as resources.</summary>
/// <param name="owner">Any type of the project that embeds them.</param>
internal sealed class EmbeddedFiles(Type owner)
{
    /// <summary>The full names of the files under a folder, in ordinal order.</summary>
    public IEnumerable<string> ListNames(string folder)
    {
        var prefix = folder + "/";
        var names = owner.Assembly.GetManifestResourceNames();
        return names.Where(name => name.StartsWith(prefix, StringComparison.Ordinal)).Order(StringComparer.Ordinal);
    }

    public byte[] ReadBytes(string name)
    {
        using var resource = owner.Assembly.GetManifestResourceStream(name)!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }

    public string ReadText(string name) => Encoding.UTF8.GetString(ReadBytes(name));
}

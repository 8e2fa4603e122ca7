using System.Text;

namespace Pando.Platform;

/// <summary>
/// Reads the files that are embedded in the binary as resources. A file's name is the <c>LogicalName</c> that its
/// .csproj gives it, such as <c>completions/pando.bash</c>.
/// </summary>
/// <param name="owner">Any type in the assembly that embeds the files.</param>
internal sealed class EmbeddedFiles(Type owner)
{
    /// <summary>The full names of the files under a folder, in ordinal order.</summary>
    public IEnumerable<string> ListNames(string folder)
    {
        var prefix = folder + "/";
        var names = owner.Assembly.GetManifestResourceNames();
        return names.Where(name => name.StartsWith(prefix, StringComparison.Ordinal)).Order(StringComparer.Ordinal);
    }

    /// <summary>The content of a file, which must exist.</summary>
    public byte[] ReadBytes(string name)
    {
        using var resource = owner.Assembly.GetManifestResourceStream(name)!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }

    public string ReadText(string name) => Encoding.UTF8.GetString(ReadBytes(name));
}

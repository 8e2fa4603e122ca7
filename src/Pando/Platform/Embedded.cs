using System.Reflection;

namespace Pando.Platform;

/// <summary>The files that travel inside the binary.</summary>
internal static class Embedded
{
    public static byte[] Bytes(string name)
    {
        using var resource = Assembly.GetExecutingAssembly().GetManifestResourceStream(name)!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }

    public static string Text(string name) => System.Text.Encoding.UTF8.GetString(Bytes(name));
}

namespace Pando.MSBuild.Protocol;

/// <summary>Reads and writes lists and dictionaries of strings, in the binary form of the messages.</summary>
internal static class Wire
{
    public static void WriteTexts(this BinaryWriter writer, IReadOnlyCollection<string> texts)
    {
        writer.Write7BitEncodedInt(texts.Count);
        foreach (var text in texts)
            writer.Write(text);
    }

    public static string[] ReadTexts(this BinaryReader reader)
    {
        var texts = new string[reader.Read7BitEncodedInt()];
        for (var i = 0; i < texts.Length; i++)
            texts[i] = reader.ReadString();
        return texts;
    }

    public static void WriteTable(this BinaryWriter writer, IReadOnlyDictionary<string, string> table)
    {
        writer.WriteTexts([.. table.Keys]);
        writer.WriteTexts([.. table.Values]);
    }

    /// <summary>Its keys match in any letter case, as MSBuild's names do.</summary>
    public static Dictionary<string, string> ReadTable(this BinaryReader reader)
    {
        var keys = reader.ReadTexts();
        var values = reader.ReadTexts();
        var table = new Dictionary<string, string>(keys.Length, StringComparer.OrdinalIgnoreCase);
        for (var i = 0; i < keys.Length; i++)
            table[keys[i]] = values[i];
        return table;
    }
}

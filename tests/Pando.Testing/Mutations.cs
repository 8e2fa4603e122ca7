using System.Text;

namespace Pando.Testing;

/// <summary>Damages a file in small random ways, for tests that no parser crashes.</summary>
internal static class Mutations
{
    /// <summary>Pieces of text that mean something in one syntax or another.</summary>
    private static readonly string[] Fragments =
    [
        "\"",
        "'",
        "`",
        "{",
        "}",
        "[",
        "]",
        "(",
        ")",
        "<",
        ">",
        ":",
        ",",
        "\\",
        "/",
        "*",
        "&a ",
        "@",
        "#",
        "=",
        "\n",
        " ",
        "\0",
        "..",
        "-1",
        "1e999",
        "99999999999",
        "null",
        "[]",
        "{}",
        "\"\"",
        "\\u0000",
        "\\ud800",
        "é",
        "${",
        "{{",
        "/*",
    ];

    /// <summary>
    /// Cuts, repeats or inserts a few bytes, or replaces a quoted text, which often leaves the syntax valid.
    /// </summary>
    public static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var edits = random.Next(1, 3); edits > 0; edits--)
        {
            var edit = ChooseEdit(bytes, random);
            bytes.RemoveRange(edit.Start, edit.Length);
            bytes.InsertRange(edit.Start, edit.Replacement);
        }

        return [.. bytes];
    }

    private static Edit ChooseEdit(List<byte> bytes, Random random)
    {
        var at = random.Next(bytes.Count + 1);
        var length = Math.Min(random.Next(1, 12), bytes.Count - at);
        var fragment = Encoding.UTF8.GetBytes(Fragments[random.Next(Fragments.Length)]);
        var open = bytes.IndexOf((byte)'"', at);
        var close = open < 0 ? -1 : bytes.IndexOf((byte)'"', open + 1);
        return random.Next(7) switch
        {
            0 => new Edit(at, length, []),
            1 => new Edit(at, 0, [.. bytes.GetRange(at, length)]),
            2 => new Edit(at, bytes.Count - at, []),
            3 or 4 when close > 0 => new Edit(open + 1, close - open - 1, fragment),
            5 when close > 0 => new Edit(open, close - open + 1, fragment),
            _ => new Edit(at, 0, fragment),
        };
    }

    private sealed record Edit(int Start, int Length, byte[] Replacement);
}

using System.Text;
using System.Text.Json;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Syntax;

/// <summary>Parses JSON, with comments and trailing commas, into nodes that know their line and column.</summary>
internal sealed class JsonParser(SourceFile source, bool lastKeyWins)
{
    private readonly byte[] _bytes = Encoding.UTF8.GetBytes(source.Text);

    // How far lines and columns have been counted.
    private int _offset;
    private int _line = 1;
    private int _column = 1;

    /// <summary>Parses one value. A blank file gives a null scalar.</summary>
    /// <param name="source">The file.</param>
    /// <param name="lastKeyWins">Whether a repeated key replaces the earlier one, instead of being an error.</param>
    /// <exception cref="UsageException">It is not JSON.</exception>
    public static ConfigNode Parse(SourceFile source, bool lastKeyWins = false)
    {
        if (string.IsNullOrWhiteSpace(source.Text))
            return new ScalarNode(new SourceLocation(source, Line: 1, Column: 1), Value: null);

        return new JsonParser(source, lastKeyWins).ReadDocument();
    }

    /// <summary>In UTF-8, each byte of a character after its first has the form 10xxxxxx.</summary>
    private static bool IsContinuationByte(byte value) => (value & 0b1100_0000) == 0b1000_0000;

    private ConfigNode ReadDocument()
    {
        var options = new JsonReaderOptions
        {
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            MaxDepth = Limits.NestingDepth,
        };
        var reader = new Utf8JsonReader(_bytes, options);
        try
        {
            reader.Read();
            var node = ReadValue(ref reader);

            // This throws if anything follows the value.
            reader.Read();
            return node;
        }
        catch (JsonException error)
        {
            var line = (int)(error.LineNumber ?? 0) + 1;
            var column = (int)(error.BytePositionInLine ?? 0) + 1;
            throw new SourceLocation(source, line, column).CreateError(
                $"this is not valid JSON. {TextFile.DescribeJsonError(error)}"
            );
        }
        catch (InvalidOperationException error)
        {
            // The reader throws this for a string that it cannot decode, such as half of a surrogate pair.
            throw AdvanceTo(reader.TokenStartIndex).CreateError($"this is not valid JSON. {error.Message}");
        }
    }

    private ConfigNode ReadValue(ref Utf8JsonReader reader)
    {
        var location = AdvanceTo(reader.TokenStartIndex);
        return reader.TokenType switch
        {
            JsonTokenType.StartObject => ReadObject(ref reader, location),
            JsonTokenType.StartArray => ReadArray(ref reader, location),
            JsonTokenType.String => new ScalarNode(location, reader.GetString(), IsQuoted: true),
            JsonTokenType.Null => new ScalarNode(location, Value: null),
            _ => new ScalarNode(location, Encoding.UTF8.GetString(reader.ValueSpan)),
        };
    }

    private MapNode ReadObject(ref Utf8JsonReader reader, SourceLocation location)
    {
        var entries = new List<MapEntry>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var key = reader.GetString()!;
            var keyLocation = AdvanceTo(reader.TokenStartIndex);
            reader.Read();
            entries.Add(new MapEntry(key, keyLocation, ReadValue(ref reader)));
        }

        if (!lastKeyWins)
            return MapNode.Create(location, entries);

        return MapNode.Create(location, entries.GroupBy(entry => entry.Key).Select(sameKey => sameKey.Last()));
    }

    private ListNode ReadArray(ref Utf8JsonReader reader, SourceLocation location)
    {
        var items = new List<ConfigNode>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            items.Add(ReadValue(ref reader));

        return new ListNode(location, items);
    }

    /// <summary>Finds the line and column of a byte offset. Offsets only grow, so each byte is counted once.</summary>
    private SourceLocation AdvanceTo(long offset)
    {
        for (; _offset < offset; _offset++)
        {
            if (_bytes[_offset] == '\n')
            {
                _line++;
                _column = 1;
            }
            else if (!IsContinuationByte(_bytes[_offset]))
            {
                _column++;
            }
        }

        return new SourceLocation(source, _line, _column);
    }
}

using System.Text;
using System.Text.Json;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Syntax;

/// <summary>Reads JSON, with comments and trailing commas.</summary>
internal sealed class JsonParser(SourceFile source, bool lastKeyWins)
{
    private readonly byte[] _bytes = Encoding.UTF8.GetBytes(source.Text);
    private (int Offset, int Line, int Column) _position = (0, 1, 1);

    /// <exception cref="UsageException">It is not JSON.</exception>
    public static ConfigNode Parse(SourceFile source, bool lastKeyWins = false)
    {
        if (string.IsNullOrWhiteSpace(source.Text))
            return new ScalarNode(new(source, 1, 1), null);

        var syntax = new JsonParser(source, lastKeyWins);
        var reader = new Utf8JsonReader(
            syntax._bytes,
            new JsonReaderOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = Limits.Nesting,
            }
        );
        try
        {
            reader.Read();
            var node = syntax.Read(ref reader);

            // Fails if anything follows.
            reader.Read();
            return node;
        }
        catch (JsonException error)
        {
            throw new SourceLocation(
                source,
                (int)(error.LineNumber ?? 0) + 1,
                (int)(error.BytePositionInLine ?? 0) + 1
            ).Error($"this is not valid JSON. {TextFile.Reason(error)}");
        }
        catch (InvalidOperationException error)
        {
            throw syntax.At(reader.TokenStartIndex).Error($"this is not valid JSON. {error.Message}");
        }
    }

    private ConfigNode Read(ref Utf8JsonReader reader)
    {
        var place = At(reader.TokenStartIndex);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var entries = new List<MapEntry>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var (key, keyPlace) = (reader.GetString()!, At(reader.TokenStartIndex));
                    reader.Read();
                    entries.Add(new(key, keyPlace, Read(ref reader)));
                }

                return MapNode.Of(
                    place,
                    lastKeyWins ? entries.GroupBy(entry => entry.Key).Select(same => same.Last()) : entries
                );
            case JsonTokenType.StartArray:
                var items = new List<ConfigNode>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    items.Add(Read(ref reader));
                return new ListNode(place, items);
            case JsonTokenType.String:
                return new ScalarNode(place, reader.GetString(), IsQuoted: true);
            default:
                return new ScalarNode(
                    place,
                    reader.TokenType == JsonTokenType.Null ? null : Encoding.UTF8.GetString(reader.ValueSpan)
                );
        }
    }

    /// <summary>Offsets only grow, so each byte is counted once.</summary>
    private SourceLocation At(long offset)
    {
        for (; _position.Offset < offset; _position.Offset++)
        {
            if (_bytes[_position.Offset] == '\n')
                (_position.Line, _position.Column) = (_position.Line + 1, 1);
            else if ((_bytes[_position.Offset] & 0xC0) != 0x80)
                _position.Column++;
        }

        return new(source, _position.Line, _position.Column);
    }
}

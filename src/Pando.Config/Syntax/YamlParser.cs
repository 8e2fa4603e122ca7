using Pando.Model.Configuration;
using Pando.Platform;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Pando.Config.Syntax;

/// <summary>Reads YAML, with anchors and <c>&lt;&lt;</c> merges.</summary>
internal sealed class YamlParser(SourceFile source)
{
    private readonly Parser _parser = new(new StringReader(source.Text));
    private readonly Dictionary<AnchorName, (ConfigNode Node, long Values, int Height)> _anchors = [];

    /// <summary>The values so far, as whoever walks the tree will meet them; and how many of them aliases stand for.</summary>
    private (long All, long Aliased) _values;
    private int _deepest;

    /// <exception cref="UsageException">It is not one YAML document.</exception>
    public static ConfigNode Parse(SourceFile source) =>
        ParseAll(source) switch
        {
            [] => new ScalarNode(new(source, 1, 1), null),
            [var only] => only,
            var several => throw several[1].Place.Error("a second YAML document starts here. Keep one."),
        };

    /// <exception cref="UsageException">It is not YAML.</exception>
    public static List<ConfigNode> ParseAll(SourceFile source) => new YamlParser(source).Documents();

    private List<ConfigNode> Documents()
    {
        try
        {
            var documents = new List<ConfigNode>();
            _parser.Consume<StreamStart>();
            while (_parser.TryConsume<DocumentStart>(out _))
            {
                documents.Add(Read(0));
                _parser.Consume<DocumentEnd>();
            }

            return documents;
        }
        catch (YamlException error)
        {
            throw At(error.Start).Error($"this is not valid YAML. {error.Message}");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The parser has no message of its own for some unclosed brackets.
            throw At(_parser.Current?.End ?? Mark.Empty)
                .Error("this is not valid YAML. Look for an unclosed bracket or quote.");
        }
    }

    private ConfigNode Read(int depth)
    {
        var start = _parser.Consume<ParsingEvent>();
        var place = At(start.Start);
        if (start is AnchorAlias alias)
            return Expand(alias, place, depth);
        if (depth > Limits.Nesting)
            throw place.Error(Limits.TooDeep);
        if (start is NodeEvent { Tag: { IsEmpty: false, IsLocal: true } })
            throw place.Error("a value that starts with ! must be quoted.");

        var (before, deepestBefore) = (_values.All++, _deepest);
        _deepest = depth;
        ConfigNode node = start switch
        {
            YamlDotNet.Core.Events.Scalar
            {
                Style: ScalarStyle.Plain,
                Value: "" or "~" or "null" or "Null" or "NULL"
            } => new ScalarNode(place, null),
            YamlDotNet.Core.Events.Scalar scalar => new ScalarNode(
                place,
                scalar.Value,
                scalar.Style != ScalarStyle.Plain
            ),
            SequenceStart => new ListNode(place, [.. Until<SequenceEnd>(depth)]),
            _ => ReadMap(place, depth),
        };
        if (start is NodeEvent { Anchor.IsEmpty: false } named)
            _anchors[named.Anchor] = (node, _values.All - before, _deepest - depth);
        _deepest = Math.Max(_deepest, deepestBefore);
        return node;
    }

    private ConfigNode Expand(AnchorAlias alias, SourceLocation place, int depth)
    {
        var (node, values, height) = _anchors.TryGetValue(alias.Value, out var anchored)
            ? anchored
            : throw place.Error($"there is no anchor '{alias.Value}'. Quote a value that starts with *.");
        (_values, _deepest) = ((_values.All + values, _values.Aliased + values), Math.Max(_deepest, depth + height));
        return _deepest > Limits.Nesting ? throw place.Error(Limits.TooDeep)
            : _values.Aliased > Limits.AliasedValues
                ? throw place.Error(
                    $"the aliases of this file stand for more than {Limits.AliasedValues:N0} values, which is pando's limit."
                )
            : node;
    }

    private MapNode ReadMap(SourceLocation place, int depth)
    {
        var map = MapNode.Of(
            place,
            Until<MappingEnd>(depth)
                .Chunk(2)
                .Select(pair => new MapEntry(
                    pair[0].Text ?? throw pair[0].Place.Error("a key must be text."),
                    pair[0].Place,
                    pair[1]
                ))
        );
        if (map.Members.Remove("<<", out var merge))
        {
            foreach (var entry in merge.Value.Items.Prepend(merge.Value).SelectMany(merged => merged.Entries))
                map.Members.TryAdd(entry.Key, entry);
        }

        return map;
    }

    private IEnumerable<ConfigNode> Until<TEnd>(int depth)
        where TEnd : ParsingEvent
    {
        while (!_parser.TryConsume<TEnd>(out _))
            yield return Read(depth + 1);
    }

    private SourceLocation At(Mark mark) => new(source, (int)mark.Line, (int)mark.Column);
}

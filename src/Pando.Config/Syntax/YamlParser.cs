using Pando.Model.Configuration;
using Pando.Platform;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Pando.Config.Syntax;

/// <summary>
/// Parses YAML, with anchors and <c>&lt;&lt;</c> merges. Aliases can make a small file stand for a huge or very deep
/// tree, so the parser tracks the size and depth that the tree has with its aliases expanded, and rejects a file that
/// exceeds pando's limits.
/// </summary>
internal sealed class YamlParser(SourceFile source)
{
    private const string MergeKey = "<<";

    private readonly Parser _parser = new(new StringReader(source.Text));
    private readonly Dictionary<AnchorName, Anchor> _anchors = [];

    /// <summary>How many values have been read, where an alias counts as all the values that it stands for.</summary>
    private long _valueCount;

    /// <summary>How many of those values came from aliases.</summary>
    private long _aliasedValueCount;

    /// <summary>The greatest depth so far inside the node that is being read, measured from the document.</summary>
    private int _maxDepth;

    /// <summary>Parses one document. A blank file gives a null scalar.</summary>
    /// <exception cref="UsageException">It is not YAML, or has several documents.</exception>
    public static ConfigNode Parse(SourceFile source)
    {
        var documents = ParseAll(source);
        if (documents.Count == 0)
            return new ScalarNode(new SourceLocation(source, Line: 1, Column: 1), Value: null);
        if (documents.Count > 1)
            throw documents[1].Location.CreateError("a second YAML document starts here. Keep one.");

        return documents[0];
    }

    /// <summary>Parses any number of documents.</summary>
    /// <exception cref="UsageException">It is not YAML.</exception>
    public static List<ConfigNode> ParseAll(SourceFile source) => new YamlParser(source).ReadDocuments();

    private static ScalarNode ConvertScalar(Scalar scalar, SourceLocation location)
    {
        var isQuoted = scalar.Style != ScalarStyle.Plain;
        var isNull = !isQuoted && scalar.Value is "" or "~" or "null" or "Null" or "NULL";
        return new ScalarNode(location, isNull ? null : scalar.Value, isQuoted);
    }

    private static MapEntry CreateEntry(ConfigNode key, ConfigNode value)
    {
        if (key.Text is null)
            throw key.Location.CreateError("a key must be text.");

        return new MapEntry(key.Text, key.Location, value);
    }

    /// <summary>
    /// Replaces <c>&lt;&lt;</c> with the entries of its map, or of its list of maps. The map's own keys win, and then
    /// those of the earlier merged maps.
    /// </summary>
    private static void ApplyMergeKey(MapNode map)
    {
        if (!map.Members.Remove(MergeKey, out var merge))
            return;

        // This covers both forms, since a map has no items and a list has no entries.
        var mergedMaps = merge.Value.Items.Prepend(merge.Value);
        foreach (var entry in mergedMaps.SelectMany(merged => merged.Entries))
            map.Members.TryAdd(entry.Key, entry);
    }

    private List<ConfigNode> ReadDocuments()
    {
        try
        {
            var documents = new List<ConfigNode>();
            _parser.Consume<StreamStart>();
            while (_parser.TryConsume<DocumentStart>(out _))
            {
                documents.Add(ReadNode(depth: 0));
                _parser.Consume<DocumentEnd>();
            }

            return documents;
        }
        catch (YamlException error)
        {
            throw GetLocation(error.Start).CreateError($"this is not valid YAML. {error.Message}");
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The library has no message of its own for some unclosed brackets.
            var location = GetLocation(_parser.Current?.End ?? Mark.Empty);
            throw location.CreateError("this is not valid YAML. Look for an unclosed bracket or quote.");
        }
    }

    private ConfigNode ReadNode(int depth)
    {
        var start = _parser.Consume<ParsingEvent>();
        var location = GetLocation(start.Start);
        if (start is AnchorAlias alias)
            return ExpandAlias(alias, location, depth);
        if (depth > Limits.NestingDepth)
            throw location.CreateError(Limits.TooDeepMessage);
        if (start is NodeEvent { Tag: { IsEmpty: false, IsLocal: true } })
            throw location.CreateError("a value that starts with ! must be quoted.");

        // Measure this node's size and height on their own, since an alias of it will add them again.
        var valueCountBefore = _valueCount;
        var maxDepthBefore = _maxDepth;
        _valueCount++;
        _maxDepth = depth;

        ConfigNode node = start switch
        {
            Scalar scalar => ConvertScalar(scalar, location),
            SequenceStart => new ListNode(location, [.. ReadChildren<SequenceEnd>(depth)]),
            _ => ReadMap(location, depth),
        };

        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
            _anchors[anchored.Anchor] = new Anchor(node, _valueCount - valueCountBefore, Height: _maxDepth - depth);

        _maxDepth = Math.Max(_maxDepth, maxDepthBefore);
        return node;
    }

    private ConfigNode ExpandAlias(AnchorAlias alias, SourceLocation location, int depth)
    {
        if (!_anchors.TryGetValue(alias.Value, out var anchor))
            throw location.CreateError($"there is no anchor '{alias.Value}'. Quote a value that starts with *.");

        _valueCount += anchor.ValueCount;
        _aliasedValueCount += anchor.ValueCount;
        _maxDepth = Math.Max(_maxDepth, depth + anchor.Height);

        if (_maxDepth > Limits.NestingDepth)
            throw location.CreateError(Limits.TooDeepMessage);
        if (_aliasedValueCount > Limits.AliasedValues)
        {
            throw location.CreateError(
                $"the aliases of this file stand for more than {Limits.AliasedValues:N0} values, "
                    + "which is pando's limit."
            );
        }

        return anchor.Node;
    }

    private MapNode ReadMap(SourceLocation location, int depth)
    {
        // The children of a map are its keys and values in turn.
        var entries = ReadChildren<MappingEnd>(depth).Chunk(2).Select(pair => CreateEntry(pair[0], pair[1]));
        var map = MapNode.Create(location, entries);
        ApplyMergeKey(map);
        return map;
    }

    /// <summary>Reads the nodes of a list or a map, up to the event that ends it.</summary>
    private IEnumerable<ConfigNode> ReadChildren<TEnd>(int parentDepth)
        where TEnd : ParsingEvent
    {
        while (!_parser.TryConsume<TEnd>(out _))
            yield return ReadNode(parentDepth + 1);
    }

    private SourceLocation GetLocation(Mark mark) => new(source, (int)mark.Line, (int)mark.Column);

    /// <summary>A node that aliases can refer to, with how many values it holds and how many levels.</summary>
    private readonly record struct Anchor(ConfigNode Node, long ValueCount, int Height);
}

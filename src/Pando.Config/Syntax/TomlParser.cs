using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Pando.Config.Syntax;

/// <summary>Reads TOML.</summary>
internal sealed class TomlParser(SourceFile source)
{
    private static readonly Tomlyn.TomlSerializerOptions Options = new() { MaxDepth = Limits.Nesting };

    /// <exception cref="UsageException">It is not TOML.</exception>
    public static ConfigNode Parse(SourceFile source, bool isStrict = true)
    {
        var syntax = new TomlParser(source);
        try
        {
            var document = SyntaxParser.Parse(source.Text, Options, source.Name, isStrict);
            return
                document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error
                ? throw syntax.At(error.Span).Error($"this is not valid TOML. {error.Message}")
                : syntax.Read(document);
        }
        catch (Tomlyn.TomlException error)
        {
            throw new SourceLocation(source, error.Line ?? 0, error.Column ?? 0).Error(
                $"this is not valid TOML. {error.Message}"
            );
        }
    }

    /// <summary>For a file that many projects share, where a short reason is wanted.</summary>
    /// <exception cref="FormatException">It is not TOML.</exception>
    public static ConfigNode ParseShared(byte[] content)
    {
        try
        {
            // The parser's search for repeated keys takes ten seconds on a large lockfile, which a tool wrote anyway.
            return Parse(new("line", TextFile.Decode(content)), isStrict: false);
        }
        catch (UsageException error)
        {
            throw new FormatException($"line {error.Message.Split(':')[1].Trim()} is not valid TOML");
        }
    }

    private static List<string> Names(KeySyntax key) =>
        [
            .. key
                .DotKeys.Select(dotted => dotted.Key)
                .Prepend(key.Key)
                .Select(part =>
                    (part is StringValueSyntax quoted ? quoted.Value : (part as BareKeySyntax)?.Key?.Text) ?? ""
                ),
        ];

    /// <summary>The table that dotted names lead to. An array of tables stands for its last.</summary>
    private static MapNode Table(MapNode start, IEnumerable<string> names, SourceLocation place) =>
        names.Skip(Limits.Nesting).Any() ? throw place.Error(Limits.TooDeep) : names.Aggregate(start, (table, name) =>
            {
                table.Members.TryAdd(name, new(name, place, new MapNode(place, [])));
                return (table[name] is ListNode { Values: [.., var last] } ? last : table[name]) as MapNode
                    ?? throw place.Error($"this is not valid TOML. '{name}' is no table.");
            });

    private MapNode Read(DocumentSyntax document)
    {
        var root = Fill(new(new(source, 1, 1), []), document.KeyValues);
        foreach (var table in document.Tables)
        {
            var (names, place) = (Names(table.Name!), At(table.Name!.Span));
            if (table is TableArraySyntax)
            {
                var parent = Table(root, names[..^1], place);
                parent.Members.TryAdd(names[^1], new(names[^1], place, new ListNode(place, new List<ConfigNode>())));
                (parent[names[^1]]!.Items as List<ConfigNode>)?.Add(new MapNode(place, []));
            }

            Fill(Table(root, names, place), table.Items);
        }

        return root;
    }

    private MapNode Fill(MapNode table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var (names, place) = (Names(pair.Key!), At(pair.Key!.Span));
            Table(table, names[..^1], place).Members[names[^1]] = new(names[^1], place, Read(pair.Value!));
        }

        return table;
    }

    private ConfigNode Read(ValueSyntax value) =>
        value switch
        {
            StringValueSyntax text => new ScalarNode(At(value.Span), text.Value, IsQuoted: true),
            BooleanValueSyntax flag => ScalarNode.Of(At(value.Span), flag.Value),
            ArraySyntax array => new ListNode(At(value.Span), [.. array.Items.Select(item => Read(item.Value!))]),
            InlineTableSyntax table => Fill(new(At(value.Span), []), table.Items.Select(item => item.KeyValue!)),
            _ => new ScalarNode(At(value.Span), value.ToString().Split('#')[0].Trim()),
        };

    private SourceLocation At(SourceSpan span) => new(source, span.Start.Line + 1, span.Start.Column + 1);
}

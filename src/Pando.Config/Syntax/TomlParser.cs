using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Pando.Config.Syntax;

/// <summary>
/// Parses TOML into nodes that know their location. A table becomes a map, and an array of tables a list of maps.
/// </summary>
internal sealed class TomlParser(SourceFile source)
{
    /// <summary>The name that <see cref="ParseSharedFile"/> gives its file. It must have no colon.</summary>
    private const string PlaceholderName = "line";

    private static readonly Tomlyn.TomlSerializerOptions Options = new() { MaxDepth = Limits.NestingDepth };

    /// <summary>Parses a file into a map.</summary>
    /// <param name="source">The file.</param>
    /// <param name="isStrict">
    /// Whether a repeated key is an error, which is slow to find in a large file. If not, its last value wins.
    /// </param>
    /// <exception cref="UsageException">It is not TOML.</exception>
    public static ConfigNode Parse(SourceFile source, bool isStrict = true)
    {
        var parser = new TomlParser(source);
        try
        {
            var document = SyntaxParser.Parse(source.Text, Options, source.Name, isStrict);
            var problem = document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error);
            if (problem is not null)
                throw parser.GetLocation(problem.Span).CreateError($"this is not valid TOML. {problem.Message}");

            return parser.ReadDocument(document);
        }
        catch (Tomlyn.TomlException error)
        {
            var location = new SourceLocation(source, error.Line ?? 0, error.Column ?? 0);
            throw location.CreateError($"this is not valid TOML. {error.Message}");
        }
    }

    /// <summary>
    /// Parses a file that many projects share, such as a lockfile. The message of an error gives only the line's
    /// number.
    /// </summary>
    /// <exception cref="FormatException">It is not TOML.</exception>
    public static ConfigNode ParseSharedFile(byte[] content)
    {
        try
        {
            // Looking for repeated keys takes ten seconds on a large lockfile, which a tool wrote anyway.
            return Parse(new SourceFile(PlaceholderName, TextFile.Decode(content)), isStrict: false);
        }
        catch (UsageException error)
        {
            // The message starts with the file's name and the line's number: "name:12: this is not valid TOML."
            var line = error.Message.Split(':')[1].Trim();
            throw new FormatException($"line {line} is not valid TOML");
        }
    }

    /// <summary>Splits a dotted key, such as <c>tool."my.app".name</c>, into its names.</summary>
    private static List<string> SplitKey(KeySyntax key)
    {
        var parts = key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key);
        return [.. parts.Select(part => ReadKeyPart(part) ?? "")];
    }

    private static string? ReadKeyPart(BareKeyOrStringValueSyntax? part) =>
        part switch
        {
            StringValueSyntax quoted => quoted.Value,
            BareKeySyntax bare => bare.Key?.Text,
            _ => null,
        };

    /// <summary>Follows the names down from a table, and creates the tables that are missing.</summary>
    private static MapNode GetOrAddTable(MapNode start, List<string> names, SourceLocation location)
    {
        if (names.Count > Limits.NestingDepth)
            throw location.CreateError(Limits.TooDeepMessage);

        var table = start;
        foreach (var name in names)
        {
            table.Members.TryAdd(name, new MapEntry(name, location, new MapNode(location, [])));

            // The name of an array of tables stands for its last table.
            var child = table[name];
            if (child is ListNode { Values: [.., var last] })
                child = last;

            table = child as MapNode ?? throw location.CreateError($"this is not valid TOML. '{name}' is no table.");
        }

        return table;
    }

    /// <summary>Adds an empty table to the array that a <c>[[header]]</c> names.</summary>
    private static void AppendTable(MapNode root, List<string> names, SourceLocation location)
    {
        var parent = GetOrAddTable(root, names[..^1], location);
        var name = names[^1];
        parent.Members.TryAdd(name, new MapEntry(name, location, new ListNode(location, new List<ConfigNode>())));

        // The type tells an array that [[headers]] made, which is the List created above, from an inline array, which
        // is read-only and must not grow.
        if (parent[name]!.Items is List<ConfigNode> tables)
            tables.Add(new MapNode(location, []));
    }

    private MapNode ReadDocument(DocumentSyntax document)
    {
        var root = ReadTable(new SourceLocation(source, Line: 1, Column: 1), document.KeyValues);
        foreach (var section in document.Tables)
        {
            var names = SplitKey(section.Name!);
            var location = GetLocation(section.Name!.Span);
            if (section is TableArraySyntax)
                AppendTable(root, names, location);

            AddPairs(GetOrAddTable(root, names, location), section.Items);
        }

        return root;
    }

    private MapNode ReadTable(SourceLocation location, IEnumerable<KeyValueSyntax> pairs)
    {
        var table = new MapNode(location, []);
        AddPairs(table, pairs);
        return table;
    }

    private void AddPairs(MapNode table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var names = SplitKey(pair.Key!);
            var location = GetLocation(pair.Key!.Span);
            var parent = GetOrAddTable(table, names[..^1], location);
            var name = names[^1];
            parent.Members[name] = new MapEntry(name, location, ReadValue(pair.Value!));
        }
    }

    private ConfigNode ReadValue(ValueSyntax value)
    {
        var location = GetLocation(value.Span);
        return value switch
        {
            StringValueSyntax text => new ScalarNode(location, text.Value, IsQuoted: true),
            BooleanValueSyntax boolean => ScalarNode.FromBoolean(location, boolean.Value),
            ArraySyntax array => new ListNode(location, [.. array.Items.Select(item => ReadValue(item.Value!))]),
            InlineTableSyntax table => ReadTable(location, table.Items.Select(item => item.KeyValue!)),

            // A number or a date is kept as written, without the comment that may follow it.
            _ => new ScalarNode(location, value.ToString().Split('#')[0].Trim()),
        };
    }

    private SourceLocation GetLocation(SourceSpan span) => new(source, span.Start.Line + 1, span.Start.Column + 1);
}

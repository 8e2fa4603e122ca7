using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>
/// Fills in one string as Blaze's Handlebars does: strictly, and with no escaping. The .NET library for Handlebars
/// compiles templates at run time, which a native binary cannot.
/// </summary>
internal sealed partial class BlazeTemplate(string text, SourceLocation place, BlazeScope scope)
{
    /// <summary>Stands around the name of a helper that pando cannot run, so that only what uses its value fails.</summary>
    private const char Missing = '\uE000';

    /// <summary>Text and tags in turn.</summary>
    private readonly string[] _pieces = Tag().Split(text);

    /// <summary>The message for the first value in a tree that a Rhai helper should have made, with that value's place.</summary>
    public static ScalarNode? MissingHelperIn(ConfigNode node) =>
        node.Text?.Split(Missing) is [_, var name, ..]
            ? new(
                node.Place,
                $"this uses the Rhai helper '{name}' (.blaze/helpers/{name}.rhai), which pando cannot run. Use the shell helper, or a variable."
            )
            : node
                .Items.Concat(node.Entries.Select(entry => entry.Value))
                .Select(MissingHelperIn)
                .FirstOrDefault(found => found is not null);

    public string Render() =>
        _pieces
            .Where((_, i) => i % 2 == 1)
            .Sum(tag =>
                (tag is ['#', ..] or ['e', 'l', 's', 'e', ..] ? 1 : 0) + tag.Count('(') + tag.AsSpan().Count("../")
            ) > Limits.Nesting
            ? throw place.Error(
                $"this template has more than {Limits.Nesting} blocks and brackets, which is pando's limit."
            )
            : Render(0, _pieces.Length, [scope.Data]);

    [GeneratedRegex(
        """(?<!\\)(?:\s*\{\{~|\{\{)\{?\s*((?:!--.*?--|"(?:\\.|[^"\\])*"|'[^']*'|[^"'])*?)\s*\}?(?:~\}\}\s*|\}\})""",
        RegexOptions.Singleline
    )]
    private static partial Regex Tag();

    [GeneratedRegex("""[\w-]+=|"(?:\\.|[^"\\])*"|'[^']*'|[()]|(?:\[[^\]]*\]|[^\s()])+""")]
    private static partial Regex Token();

    private static bool IsMissing(ConfigNode? value) => value?.Text?.Contains(Missing) == true;

    private static bool IsTrue(ConfigNode? value) =>
        value is not null
        && (
            value.Items.Count > 0
            || value.Entries.Any()
            || value is ScalarNode { Value: not (null or "") } scalar
                && (scalar.IsQuoted || scalar.Value is not ("false" or "0"))
        );

    private string Render(int from, int to, List<ConfigNode> contexts)
    {
        var result = new StringBuilder();
        for (var i = from; i < to; i++)
        {
            if (i % 2 == 0)
            {
                result.Append(_pieces[i].Replace("\\{{", "{{"));
            }
            else if (_pieces[i] is ['#', .. var opening])
            {
                result.Append(Block(opening, ref i, contexts));
            }
            else if (_pieces[i] is not ['!', ..])
            {
                result.Append(
                    Show(Evaluate(_pieces[i], contexts) ?? throw place.Error($"'{_pieces[i]}' has no value here."))
                );
            }
        }

        return result.ToString();
    }

    private static string Show(ConfigNode value) =>
        value is ListNode ? $"[{string.Join(", ", value.Items.Select(Show))}]"
        : value is MapNode ? "[object]"
        : value.Text ?? "";

    private string Block(string opening, ref int at, List<ConfigNode> contexts)
    {
        var (start, otherwise, depth) = (at + 1, -1, 1);
        while (depth > 0 && (at += 2) < _pieces.Length)
        {
            depth +=
                _pieces[at] is ['#', ..] ? 1
                : _pieces[at] is ['/', ..] ? -1
                : 0;
            otherwise = depth == 1 && otherwise < 0 && _pieces[at].Split(' ')[0] == "else" ? at : otherwise;
        }

        if (
            depth > 0
            || opening.Contains(" as |", StringComparison.Ordinal)
            || opening.Split(' ', 2) is not [var kind and ("if" or "unless" or "each" or "with"), var argument]
        )
        {
            throw place.Error($"the block '{opening}' is not closed, or is not a plain if, unless, each or with.");
        }
        var (value, end) = (Evaluate(argument, contexts), otherwise < 0 ? at : otherwise);
        if (IsMissing(value))
            return value!.Text!;

        // "else if" opens a block that ends where this one does.
        if (IsTrue(value) == (kind == "unless"))
        {
            return otherwise < 0 ? ""
                : _pieces[otherwise] == "else" ? Render(otherwise + 1, at, contexts)
                : Block(_pieces[otherwise]["else ".Length..], ref otherwise, contexts);
        }
        if (kind != "each")
            return Render(start, end, kind == "with" ? [.. contexts, value!] : contexts);

        var items = value!
            .Entries.Select(entry => (entry.Key, entry.Value))
            .Concat(value.Items.Select((item, i) => (Key: $"{i}", Value: item)))
            .ToList();
        return string.Concat(
            items.Select(
                (item, i) =>
                    Render(
                        start,
                        end,
                        [
                            MapNode.Of(
                                place,
                                ("@key", new ScalarNode(place, item.Key, IsQuoted: true)),
                                ("@index", new ScalarNode(place, $"{i}")),
                                ("@first", ScalarNode.Of(place, i == 0)),
                                ("@last", ScalarNode.Of(place, i == items.Count - 1))
                            ),
                            .. contexts,
                            item.Value,
                        ]
                    )
            )
        );
    }

    private ConfigNode? Evaluate(string expression, List<ConfigNode> contexts) =>
        Call(new(Token().Matches(expression).Select(token => token.Value)), contexts);

    /// <summary>A helper with its arguments, or one value, up to a closing bracket.</summary>
    private ConfigNode? Call(Queue<string> tokens, List<ConfigNode> contexts)
    {
        if (!tokens.TryDequeue(out var name))
            return null;
        var first = Value(name, tokens, contexts);
        var (given, named) = (new List<ConfigNode?>(), new Dictionary<string, ConfigNode?>());
        while (tokens.TryDequeue(out var token) && token != ")")
        {
            if (token.EndsWith('=') && tokens.TryDequeue(out var value))
                named[token[..^1]] = Value(value, tokens, contexts);
            else
                given.Add(Value(token, tokens, contexts));
        }

        return (name, given.ToArray()) switch
        {
            _ when name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-')
                    && File.Exists(Path.Join(scope.Reader.Root.Folder, ".blaze", "helpers", name + ".rhai")) =>
                new ScalarNode(place, $"{Missing}{name}{Missing}"),
            (_, []) => first,
            _ when given.Concat(named.Values).FirstOrDefault(IsMissing) is { } missing => missing,
            ("shell", [{ Text: { } command }]) => new ScalarNode(place, Run(command, named), IsQuoted: true),
            ("random", [var size]) when int.TryParse(size?.Text, out var length) && length is > 0 and < 1 << 20 =>
                new ScalarNode(
                    place,
                    RandomNumberGenerator.GetString(
                        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789",
                        length
                    ),
                    IsQuoted: true
                ),
            ("eq" or "ne", [var a, var b]) => ScalarNode.Of(place, a?.Text == b?.Text == (name == "eq")),
            ("gt" or "gte" or "lt" or "lte", [var a, var b])
                when double.TryParse(a?.Text, out var x) && double.TryParse(b?.Text, out var y) => ScalarNode.Of(
                place,
                x == y ? name.Length == 3 : x > y == (name[0] == 'g')
            ),
            ("and", _) => ScalarNode.Of(place, given.TrueForAll(IsTrue)),
            ("or", _) => ScalarNode.Of(place, given.Exists(IsTrue)),
            ("not", [var only]) => ScalarNode.Of(place, !IsTrue(only)),
            ("len", [{ } whole]) => new ScalarNode(
                place,
                $"{whole.Text?.Length ?? (whole.Items.Count + whole.Entries.Count())}"
            ),
            ("lookup", [var whole, { Text: { } key }]) => Member(whole, key),
            _ => throw place.Error($"there is no helper '{name}' that takes these arguments."),
        };
    }

    private static ConfigNode? Member(ConfigNode? whole, string key) =>
        whole is ListNode && int.TryParse(key, out var index) ? whole.Items.ElementAtOrDefault(index) : whole?[key];

    private ConfigNode? Value(string token, Queue<string> rest, List<ConfigNode> contexts) =>
        token switch
        {
            "(" => Call(rest, contexts),
            ['"', .., '"'] => JsonParser.Parse(new(place.ToString(), token.ReplaceLineEndings("\\n"))),
            ['\'', .. var quoted, '\''] => new ScalarNode(place, quoted, IsQuoted: true),
            "true" or "false" or [>= '0' and <= '9' or '-', ..] => new ScalarNode(place, token),
            "@key" or "@index" or "@first" or "@last" => contexts[0][token],
            ['.', '.', '/', .. var above] => Value(above, rest, contexts.Count > 1 ? contexts[..^1] : contexts),
            _ => Regex
                .Matches(token, @"\[([^\]]*)\]|([^./\[]+)")
                .Select(part => part.Groups[1].Value + part.Groups[2].Value)
                .Aggregate((ConfigNode?)contexts[^1], (whole, key) => key == "this" ? whole
                    : key == "@root" ? scope.Data
                    : Member(whole, key)),
        };

    private string Run(string command, Dictionary<string, ConfigNode?> named)
    {
        var folder = Path.GetFullPath(named.GetValueOrDefault("cwd")?.Text ?? ".", scope.Reader.Root.Folder);
        var shell = new BlazeShell(named.GetValueOrDefault("shell")?.Text, named.GetValueOrDefault("shellKind")?.Text);
        var result = new Command(shell.ForCommand(command), folder, scope.FromFiles.With()).Capture();
        var output =
            result.ExitCode == 0
                ? Encoding.UTF8.GetString(result.Output.Span)
                : throw place.Error(
                    $"the shell helper's command failed with exit code {result.ExitCode}. {result.Errors}"
                );
        return IsTrue(named.GetValueOrDefault("trim")) ? output.TrimEnd() : output;
    }
}

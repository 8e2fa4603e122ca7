using System.Text;
using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Blaze;

/// <summary>
/// Fills in the Handlebars tags of one string in a config file of the Blaze build tool, such as
/// <c>{{#if vars.debug}}-g{{else}}-O{{/if}}</c>. As in Blaze, a missing value is an error, and nothing is escaped. The
/// .NET library for Handlebars is of no use here, since it compiles templates at run time and a native binary cannot.
/// </summary>
internal sealed partial class BlazeTemplate(string text, SourceLocation location, BlazeScope scope)
{
    private const string Else = "else";

    /// <summary>
    /// The text, split at its tags. Plain text is at the even indexes, and the content of each tag at the odd ones:
    /// <c>a{{b}}c</c> gives <c>a</c>, <c>b</c> and <c>c</c>.
    /// </summary>
    private readonly string[] _pieces = Tag().Split(text);

    /// <exception cref="UsageException">The template is invalid, or uses a value that does not exist.</exception>
    public string Render()
    {
        var nestingCount = _pieces.Where((_, index) => IsTag(index)).Sum(CountNesting);
        if (nestingCount > Limits.NestingDepth)
        {
            throw location.CreateError(
                $"this template has more than {Limits.NestingDepth} blocks and brackets, which is pando's limit."
            );
        }

        return RenderPieces(start: 0, _pieces.Length, [scope.Data]);
    }

    /// <summary>
    /// <c>{{content}}</c> or <c>{{{content}}}</c>, unless a backslash comes first. A <c>~</c> inside the braces takes
    /// in the white space outside them. A comment or a quoted string in the content may hold braces.
    /// </summary>
    [GeneratedRegex(
        @"(?<!\\)(?:\s*\{\{~|\{\{)\{?\s*"
            + """((?:!--.*?--|"(?:\\.|[^"\\])*"|'[^']*'|[^"'])*?)"""
            + @"\s*\}?(?:~\}\}\s*|\}\})",
        RegexOptions.Singleline
    )]
    private static partial Regex Tag();

    private static bool IsTag(int index) => index % 2 == 1;

    /// <summary>Counts the parts of a tag that rendering recurses into, so that the stack cannot overflow.</summary>
    private static int CountNesting(string tag)
    {
        var opensBlock = tag.StartsWith('#') || tag.StartsWith(Else, StringComparison.Ordinal);
        return (opensBlock ? 1 : 0) + tag.Count('(') + tag.AsSpan().Count("../");
    }

    private static string FormatValue(ConfigNode value) =>
        value switch
        {
            ListNode => $"[{string.Join(", ", value.Items.Select(FormatValue))}]",
            MapNode => "[object]",
            _ => value.Text ?? "",
        };

    /// <summary>Renders a range of <see cref="_pieces"/>.</summary>
    /// <param name="start">The index of the first piece.</param>
    /// <param name="end">The index after the last piece.</param>
    /// <param name="contexts">
    /// The values that paths in tags start from, innermost block last. See <see cref="BlazeExpression.Evaluate"/>.
    /// </param>
    private string RenderPieces(int start, int end, List<ConfigNode> contexts)
    {
        var result = new StringBuilder();
        for (var index = start; index < end; index++)
        {
            var piece = _pieces[index];
            var isComment = piece.StartsWith('!');
            if (!IsTag(index))
            {
                result.Append(piece.Replace("\\{{", "{{"));
            }
            else if (piece.StartsWith('#'))
            {
                var block = ParseBlock(piece[1..], index);
                result.Append(RenderBlock(block, contexts));
                index = block.CloseIndex;
            }
            else if (!isComment)
            {
                var value = Evaluate(piece, contexts) ?? throw location.CreateError($"'{piece}' has no value here.");
                result.Append(FormatValue(value));
            }
        }

        return result.ToString();
    }

    /// <summary>Finds the <c>else</c> and the closing tag of a block.</summary>
    /// <param name="opening">The opening tag without its <c>#</c>, such as <c>if vars.debug</c>.</param>
    /// <param name="openIndex">The index of that tag.</param>
    private Block ParseBlock(string opening, int openIndex)
    {
        var words = opening.Split(' ', 2);
        var hasBlockParameters = opening.Contains(" as |", StringComparison.Ordinal);
        if (hasBlockParameters || words is not ["if" or "unless" or "each" or "with", _])
            throw CreateBlockError(opening);

        int? elseIndex = null;
        var depth = 1;

        // Steps of two visit only the tags.
        for (var index = openIndex + 2; index < _pieces.Length; index += 2)
        {
            var tag = _pieces[index];
            if (tag.StartsWith('#'))
                depth++;
            else if (tag.StartsWith('/'))
                depth--;

            if (depth == 0)
                return new Block(Kind: words[0], Argument: words[1], openIndex, elseIndex, CloseIndex: index);
            if (depth == 1 && tag.Split(' ')[0] == Else)
                elseIndex ??= index;
        }

        throw CreateBlockError(opening);
    }

    private UsageException CreateBlockError(string opening) =>
        location.CreateError($"the block '{opening}' is not closed, or is not a plain if, unless, each or with.");

    private string RenderBlock(Block block, List<ConfigNode> contexts)
    {
        var value = Evaluate(block.Argument, contexts);

        // A helper that is written in Rhai cannot be run, and gives a placeholder. That then stands for the whole
        // block, and is reported later.
        if (RhaiHelpers.HasPlaceholder(value))
            return value!.Text!;

        var isTruthy = BlazeHelpers.IsTruthy(value);
        var rendersBody = block.Kind == "unless" ? !isTruthy : isTruthy;
        if (!rendersBody)
            return RenderElse(block, contexts);

        return block.Kind switch
        {
            "each" => RenderEach(block, value!, contexts),
            "with" => RenderBody(block, [.. contexts, value!]),
            _ => RenderBody(block, contexts),
        };
    }

    private string RenderBody(Block block, List<ConfigNode> contexts) =>
        RenderPieces(block.OpenIndex + 1, block.ElseIndex ?? block.CloseIndex, contexts);

    private string RenderElse(Block block, List<ConfigNode> contexts)
    {
        if (block.ElseIndex is not { } elseIndex)
            return "";

        var tag = _pieces[elseIndex];
        if (tag == Else)
            return RenderPieces(elseIndex + 1, block.CloseIndex, contexts);

        // "else if" opens a block that ends where this one does.
        var opening = tag[(Else.Length + 1)..];
        return RenderBlock(ParseBlock(opening, elseIndex), contexts);
    }

    /// <summary>Renders the body once for each entry of a map, or each item of a list.</summary>
    private string RenderEach(Block block, ConfigNode collection, List<ConfigNode> contexts)
    {
        var entries = collection.Entries.Select(entry => (entry.Key, entry.Value));
        var items = collection.Items.Select((item, index) => (Key: $"{index}", Value: item));
        var elements = entries.Concat(items).ToList();

        var result = new StringBuilder();
        for (var index = 0; index < elements.Count; index++)
        {
            var loopVariables = MapNode.Create(
                location,
                ("@key", new ScalarNode(location, elements[index].Key, IsQuoted: true)),
                ("@index", new ScalarNode(location, $"{index}")),
                ("@first", ScalarNode.FromBoolean(location, index == 0)),
                ("@last", ScalarNode.FromBoolean(location, index == elements.Count - 1))
            );

            // An expression looks for the loop's variables in the first context, and starts its paths at the last.
            result.Append(RenderBody(block, [loopVariables, .. contexts, elements[index].Value]));
        }

        return result.ToString();
    }

    private ConfigNode? Evaluate(string expression, List<ConfigNode> contexts) =>
        BlazeExpression.Evaluate(expression, contexts, location, scope);

    /// <summary><c>{{#kind argument}} … {{else}} … {{/kind}}</c>, with the index of each tag.</summary>
    private sealed record Block(string Kind, string Argument, int OpenIndex, int? ElseIndex, int CloseIndex);
}

using System.Text.RegularExpressions;
using Pando.Config.Syntax;
using Pando.Model.Configuration;

namespace Pando.Config.Blaze;

/// <summary>Evaluates the content of one Handlebars tag: a path, a literal, or a helper with its arguments.</summary>
internal sealed partial class BlazeExpression(Queue<string> tokens, SourceLocation location, BlazeScope scope)
{
    /// <summary>Null if the expression has no value.</summary>
    /// <param name="expression">The content of the tag.</param>
    /// <param name="contexts">
    /// The values of the enclosing blocks. Paths start at the last, and <c>../</c> drops it. Inside <c>each</c>, the
    /// first holds the loop's variables, such as <c>@index</c>.
    /// </param>
    /// <param name="location">Where the template is.</param>
    /// <param name="scope">The scope of the template's file.</param>
    public static ConfigNode? Evaluate(
        string expression,
        List<ConfigNode> contexts,
        SourceLocation location,
        BlazeScope scope
    )
    {
        var tokens = new Queue<string>(Token().Matches(expression).Select(token => token.Value));
        return new BlazeExpression(tokens, location, scope).ReadCall(contexts);
    }

    /// <summary>A <c>name=</c>, a quoted string, a bracket, or a word, which may have parts in [ ].</summary>
    [GeneratedRegex("""[\w-]+=|"(?:\\.|[^"\\])*"|'[^']*'|[()]|(?:\[[^\]]*\]|[^\s()])+""")]
    private static partial Regex Token();

    /// <summary>Reads a helper and its arguments, or a single value, up to a closing bracket or the end.</summary>
    private ConfigNode? ReadCall(List<ConfigNode> contexts)
    {
        if (!tokens.TryDequeue(out var name))
            return null;

        var valueOfName = ReadValue(name, contexts);
        var arguments = new List<ConfigNode?>();
        var namedArguments = new Dictionary<string, ConfigNode?>();
        while (tokens.TryDequeue(out var token) && token != ")")
        {
            if (token.EndsWith('=') && tokens.TryDequeue(out var valueToken))
                namedArguments[token[..^1]] = ReadValue(valueToken, contexts);
            else
                arguments.Add(ReadValue(token, contexts));
        }

        if (RhaiHelpers.Exists(name, scope.Reader.Root.Folder))
            return RhaiHelpers.CreatePlaceholder(name, location);
        if (arguments.Count == 0)
            return valueOfName;

        // A helper's result is unknown if one of its arguments is.
        var placeholder = arguments.Concat(namedArguments.Values).FirstOrDefault(RhaiHelpers.HasPlaceholder);
        return placeholder ?? new BlazeHelpers(location, scope).Call(name, arguments, namedArguments);
    }

    private ConfigNode? ReadValue(string token, List<ConfigNode> contexts) =>
        token switch
        {
            "(" => ReadCall(contexts),
            ['"', .., '"'] => JsonParser.Parse(new SourceFile(location.ToString(), token.ReplaceLineEndings("\\n"))),
            ['\'', .. var text, '\''] => new ScalarNode(location, text, IsQuoted: true),
            "true" or "false" => new ScalarNode(location, token),
            [(>= '0' and <= '9') or '-', ..] => new ScalarNode(location, token),
            "@key" or "@index" or "@first" or "@last" => contexts[0][token],
            ['.', '.', '/', .. var rest] => ReadValue(rest, contexts.Count > 1 ? contexts[..^1] : contexts),
            _ => FollowPath(token, contexts[^1]),
        };

    /// <summary>Follows a path such as <c>vars.list.[0]</c>, whose parts are separated by dots or slashes.</summary>
    private ConfigNode? FollowPath(string path, ConfigNode start)
    {
        var value = start;
        foreach (Match part in Regex.Matches(path, @"\[(?<key>[^\]]*)\]|(?<key>[^./\[]+)"))
        {
            var key = part.Groups["key"].Value;
            value = key switch
            {
                "this" => value,
                "@root" => scope.Data,
                _ => BlazeHelpers.LookUp(value, key),
            };
        }

        return value;
    }
}

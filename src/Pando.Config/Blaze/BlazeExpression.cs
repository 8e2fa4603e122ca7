using System.Text.RegularExpressions;
using Pando.Config.Syntax;
using Pando.Model.Configuration;

namespace Pando.Config.Blaze;

/// <summary>
/// Evaluates the content of one Handlebars tag in a Blaze config file: a path (<c>vars.port</c>), a literal
/// (<c>"text"</c>), or a helper function with its arguments (<c>eq platform "linux"</c>).
/// </summary>
internal sealed partial class BlazeExpression(Queue<string> tokens, SourceLocation location, BlazeScope scope)
{
    /// <summary>Gives the expression's value, or null if it has none.</summary>
    /// <param name="expression">The content of the tag.</param>
    /// <param name="contexts">
    /// The values that paths can start from: the file's data, and then the value of each enclosing <c>with</c> or
    /// <c>each</c> block. A path starts at the last, and each <c>../</c> steps back by one. Inside <c>each</c>, an
    /// extra map at the front holds the loop's variables, such as <c>@index</c>.
    /// </param>
    /// <param name="location">Where the template is.</param>
    /// <param name="scope">The values and settings that the template's file can read.</param>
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

        // The first token is a helper's name if arguments follow, and otherwise a value. It is read as a value first,
        // because a "(" must consume its own tokens before any arguments are read.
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

        // pando cannot run a helper that the workspace wrote in the Rhai language, so a placeholder stands for its
        // result.
        if (RhaiHelpers.Exists(name, scope.Reader.Root.Folder))
            return RhaiHelpers.CreatePlaceholder(name, location);
        if (arguments.Count == 0)
            return valueOfName;

        // If an argument is such a placeholder, this helper's result is unknown too.
        var placeholder = arguments.Concat(namedArguments.Values).FirstOrDefault(RhaiHelpers.HasPlaceholder);
        return placeholder ?? new BlazeHelpers(location, scope).Call(name, arguments, namedArguments);
    }

    /// <summary>Evaluates one token. A string in double quotes has JSON's escapes, so it is parsed as JSON.</summary>
    private ConfigNode? ReadValue(string token, List<ConfigNode> contexts) =>
        token switch
        {
            "(" => ReadCall(contexts),
            ['"', .., '"'] => JsonParser.Parse(new SourceFile(location.ToString(), token.ReplaceLineEndings("\\n"))),
            ['\'', .. var text, '\''] => new ScalarNode(location, text, IsQuoted: true),
            "true" or "false" => new ScalarNode(location, token),
            [(>= '0' and <= '9') or '-', ..] => new ScalarNode(location, token),

            // Inside "each", the first context is the map of the innermost loop's variables.
            "@key" or "@index" or "@first" or "@last" => contexts[0][token],

            // A step back from the outermost context stays there.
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

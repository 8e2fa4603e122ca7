using System.Security.Cryptography;
using System.Text;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>
/// The helper functions that a Handlebars template in a Blaze config file can call, as in
/// <c>{{shell "git rev-parse HEAD" trim=true}}</c>. <c>shell</c> and <c>random</c> are Blaze's own, and the rest are
/// standard.
/// </summary>
/// <param name="location">Where the template is.</param>
/// <param name="scope">
/// Gives the workspace's folder and the variables of its <c>.env</c> files, for <c>shell</c>.
/// </param>
internal sealed class BlazeHelpers(SourceLocation location, BlazeScope scope)
{
    private const string RandomCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    private const int RandomLengthLimit = 1 << 20;

    /// <summary>Whether <c>if</c> takes a value for true. Null, false, 0 and anything empty are not.</summary>
    public static bool IsTruthy(ConfigNode? value) =>
        value switch
        {
            null or ScalarNode { Value: null or "" } => false,
            ScalarNode scalar => scalar.IsQuoted || scalar.Value is not ("false" or "0"),
            _ => value.Items.Count > 0 || value.Entries.Any(),
        };

    /// <summary>Finds a list's item by its index, or a map's value by its key.</summary>
    public static ConfigNode? LookUp(ConfigNode? collection, string key)
    {
        if (collection is ListNode && int.TryParse(key, out var index))
            return collection.Items.ElementAtOrDefault(index);

        return collection?[key];
    }

    /// <summary>
    /// Calls a helper by its name. Only <c>shell</c> takes named arguments, and it runs its command at once.
    /// </summary>
    /// <exception cref="UsageException">No such helper takes these arguments, or its command fails.</exception>
    public ConfigNode? Call(string name, List<ConfigNode?> arguments, Dictionary<string, ConfigNode?> namedArguments) =>
        (name, arguments) switch
        {
            ("shell", [{ Text: { } command }]) => CreateString(RunShell(command, namedArguments)),
            ("random", [var length]) => CreateString(GenerateRandomText(length)),
            ("eq", [var left, var right]) => CreateBoolean(left?.Text == right?.Text),
            ("ne", [var left, var right]) => CreateBoolean(left?.Text != right?.Text),
            ("gt" or "gte" or "lt" or "lte", [var left, var right]) => CreateBoolean(Compare(name, left, right)),
            ("and", _) => CreateBoolean(arguments.TrueForAll(IsTruthy)),
            ("or", _) => CreateBoolean(arguments.Exists(IsTruthy)),
            ("not", [var value]) => CreateBoolean(!IsTruthy(value)),
            ("len", [{ } value]) => new ScalarNode(location, $"{GetLength(value)}"),
            ("lookup", [var collection, { Text: { } key }]) => LookUp(collection, key),
            _ => throw CreateNoSuchHelperError(name),
        };

    private static int GetLength(ConfigNode value) => value.Text?.Length ?? (value.Items.Count + value.Entries.Count());

    private ScalarNode CreateString(string text) => new(location, text, IsQuoted: true);

    private ScalarNode CreateBoolean(bool value) => ScalarNode.FromBoolean(location, value);

    private UsageException CreateNoSuchHelperError(string name) =>
        location.CreateError($"there is no helper '{name}' that takes these arguments.");

    private string GenerateRandomText(ConfigNode? lengthArgument)
    {
        if (!int.TryParse(lengthArgument?.Text, out var length) || length is <= 0 or >= RandomLengthLimit)
            throw CreateNoSuchHelperError("random");

        return RandomNumberGenerator.GetString(RandomCharacters, length);
    }

    private bool Compare(string helper, ConfigNode? leftArgument, ConfigNode? rightArgument)
    {
        if (!double.TryParse(leftArgument?.Text, out var left) || !double.TryParse(rightArgument?.Text, out var right))
            throw CreateNoSuchHelperError(helper);
        if (left == right)
            return helper is "gte" or "lte";

        var isGreater = left > right;
        return helper is "gt" or "gte" ? isGreater : !isGreater;
    }

    private string RunShell(string command, Dictionary<string, ConfigNode?> options)
    {
        string? GetOption(string name) => options.GetValueOrDefault(name)?.Text;

        var folder = Path.GetFullPath(GetOption("cwd") ?? ".", scope.Reader.Root.Folder);
        var shell = new BlazeShell(GetOption("shell"), GetOption("shellKind"));

        // WithChanges has no changes to make here. It only copies the variables into the type that Command takes.
        var result = new Command(shell.WrapCommand(command), folder, scope.DotEnvVariables.WithChanges()).Capture();
        if (result.ExitCode != 0)
        {
            throw location.CreateError(
                $"the shell helper's command failed with exit code {result.ExitCode}. {result.Errors}"
            );
        }

        var output = Encoding.UTF8.GetString(result.Output.Span);
        return IsTruthy(options.GetValueOrDefault("trim")) ? output.TrimEnd() : output;
    }
}

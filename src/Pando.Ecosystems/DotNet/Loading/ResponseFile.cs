using System.Text;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>What the response files of a project add to MSBuild's command line. The worker has no command line.</summary>
internal sealed partial class ResponseFile
{
    /// <summary>MSBuild reads the nearest file of this name above a project.</summary>
    public const string Name = "Directory.Build.rsp";

    /// <summary>It then reads one of this name, if that lies beside the project.</summary>
    public const string LocalName = "MSBuild.rsp";

    /// <summary>These change how a build is shown or spread over processes, and never its result.</summary>
    private static readonly string[] Harmless =
    [
        "nodereuse",
        "nr",
        "tl",
        "terminallogger",
        "m",
        "maxcpucount",
        "nologo",
        "v",
        "verbosity",
        "clp",
        "consoleloggerparameters",
        "graph",
        "graphbuild",
    ];

    /// <summary>The files themselves, and those that they include with <c>@</c>.</summary>
    public List<string> Files { get; } = [];

    public SortedDictionary<string, string> Properties { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The properties that only a restore gets.</summary>
    public SortedDictionary<string, string> RestoreProperties { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The names of its other switches that could change a result, in lower case.</summary>
    public List<string> Switches { get; } = [];

    public bool NamesTargets => Switches.Exists(name => name is "t" or "target");

    /// <param name="files">Their full paths. A later one outranks an earlier.</param>
    /// <param name="variable">Gives the value of an environment variable, or null.</param>
    public static ResponseFile Read(IEnumerable<string> files, Func<string, string?> variable)
    {
        var response = new ResponseFile();
        foreach (var file in files)
            response.Include(file, variable);
        return response;
    }

    [GeneratedRegex(@"%(?<name>[^%\s]+)%")]
    private static partial Regex Variable();

    /// <summary>Splits at the separators that stand outside double quotes. The quotes stay.</summary>
    private static List<string> Split(string text, string separators)
    {
        List<string> parts = [];
        var part = new StringBuilder();
        var isQuoted = false;
        foreach (var letter in text)
        {
            if (letter == '"')
                isQuoted = !isQuoted;

            if (isQuoted || !separators.Contains(letter))
            {
                part.Append(letter);
                continue;
            }

            parts.Add(part.ToString());
            part.Clear();
        }

        parts.Add(part.ToString());
        return parts.FindAll(found => found != "");
    }

    private static string Unquote(string text) => text.Replace("\"", "");

    private static void AddProperties(string list, SortedDictionary<string, string> properties)
    {
        foreach (var setting in Split(list, ";,"))
        {
            var pair = Unquote(setting).Split('=', 2);
            if (pair.Length == 2)
                properties[pair[0].Trim()] = pair[1];
        }
    }

    private void Include(string file, Func<string, string?> variable)
    {
        if (Files.Contains(file))
            return;

        Files.Add(file);
        var text = TextFile.TryRead(file);
        if (text is null)
        {
            // The real command line then says what is wrong.
            Switches.Add("@");
            return;
        }

        var folder = Path.GetDirectoryName(file) + Path.DirectorySeparatorChar;
        string Expand(Match use) =>
            use.Groups["name"].Value switch
            {
                var name when name.Equals("MSBuildThisFileDirectory", StringComparison.OrdinalIgnoreCase) => folder,
                var name => variable(name) ?? use.Value,
            };

        var lines = text.Split('\n', StringSplitOptions.TrimEntries).Where(line => !line.StartsWith('#'));
        foreach (var argument in lines.SelectMany(line => Split(Variable().Replace(line, Expand), " \t")))
        {
            if (argument.TrimStart('"').StartsWith('@'))
                Include(Path.GetFullPath(Unquote(argument)[1..].Replace('\\', '/'), folder), variable);
            else
                AddSwitch(argument);
        }
    }

    private void AddSwitch(string argument)
    {
        // Quotes around the whole argument only keep its spaces.
        var parts = (argument.StartsWith('"') ? Unquote(argument) : argument).Split(':', 2);
        var name = parts[0].TrimStart('-', '/').ToLowerInvariant();
        if (name is "p" or "property" && parts.Length == 2)
            AddProperties(parts[1], Properties);
        else if (name is "rp" or "restoreproperty" && parts.Length == 2)
            AddProperties(parts[1], RestoreProperties);
        else if (!Harmless.Contains(name))
            Switches.Add(name);
    }
}

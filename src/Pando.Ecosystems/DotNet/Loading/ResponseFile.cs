using System.Text;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// What a project's response files add to MSBuild's command line. A response file holds arguments such as
/// <c>-p:Name=Value</c>. pando reads them itself, because it calls MSBuild as a library, without a command line.
/// </summary>
internal sealed partial class ResponseFile
{
    /// <summary>MSBuild reads the nearest file of this name above a project.</summary>
    public const string Name = "Directory.Build.rsp";

    /// <summary>MSBuild then reads a file of this name, if there is one beside the project.</summary>
    public const string LocalName = "MSBuild.rsp";

    /// <summary>These change how a build is logged or spread over processes, but never its result.</summary>
    private static readonly string[] HarmlessSwitches =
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

    /// <summary>The full paths of the response files, and of those that they include with <c>@</c>.</summary>
    public List<string> Files { get; } = [];

    public SortedDictionary<string, string> Properties { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The properties that only a restore gets.</summary>
    public SortedDictionary<string, string> RestoreProperties { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The names, in lower case, of the switches that set no property and could change a build's result. pando does not
    /// apply them, so if there are any, it builds with plain <c>dotnet</c>, which reads the response files itself.
    /// </summary>
    public List<string> Switches { get; } = [];

    public bool HasTargetSwitch => Switches.Exists(name => name is "t" or "target");

    /// <param name="files">Their full paths. A later file overrides an earlier one.</param>
    /// <param name="getVariable">Gives the value of an environment variable, or null.</param>
    public static ResponseFile Read(IEnumerable<string> files, Func<string, string?> getVariable)
    {
        var responseFile = new ResponseFile();
        foreach (var file in files)
            responseFile.Include(file, getVariable);

        return responseFile;
    }

    [GeneratedRegex(@"%(?<name>[^%\s]+)%")]
    private static partial Regex VariableReference();

    /// <summary>Replaces each <c>%NAME%</c>. One that names no environment variable stays as it is.</summary>
    private static string ExpandVariables(string line, string folder, Func<string, string?> getVariable)
    {
        string Expand(Match reference)
        {
            var name = reference.Groups["name"].Value;
            if (name.Equals("MSBuildThisFileDirectory", StringComparison.OrdinalIgnoreCase))
                return folder;

            return getVariable(name) ?? reference.Value;
        }

        return VariableReference().Replace(line, Expand);
    }

    /// <summary>Splits at the separators outside double quotes. It keeps the quotes, and drops empty parts.</summary>
    private static List<string> SplitOutsideQuotes(string text, string separators)
    {
        var parts = new List<string>();
        var currentPart = new StringBuilder();
        var isInQuotes = false;
        foreach (var character in text)
        {
            if (character == '"')
                isInQuotes = !isInQuotes;

            if (isInQuotes || !separators.Contains(character))
            {
                currentPart.Append(character);
                continue;
            }

            parts.Add(currentPart.ToString());
            currentPart.Clear();
        }

        parts.Add(currentPart.ToString());
        return parts.FindAll(part => part != "");
    }

    private static string RemoveQuotes(string text) => text.Replace("\"", "");

    /// <summary>Reads a list such as <c>A=1;B=2</c>.</summary>
    private static void AddProperties(string list, SortedDictionary<string, string> properties)
    {
        foreach (var assignment in SplitOutsideQuotes(list, ";,"))
        {
            if (RemoveQuotes(assignment).Split('=', 2) is [var name, var value])
                properties[name.Trim()] = value;
        }
    }

    private void Include(string file, Func<string, string?> getVariable)
    {
        if (Files.Contains(file, PathCase.Comparer))
            return;

        Files.Add(file);
        var text = TextFile.TryRead(file);
        if (text is null)
        {
            // This stand-in for a switch leaves the build to plain dotnet, which then reports the missing file.
            Switches.Add("@");
            return;
        }

        var folder = FullPaths.EndWithSeparator(Path.GetDirectoryName(file)!);
        foreach (var line in text.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.StartsWith('#'))
                continue;

            foreach (var argument in SplitOutsideQuotes(ExpandVariables(line, folder, getVariable), " \t"))
                AddArgument(argument, folder, getVariable);
        }
    }

    private void AddArgument(string argument, string folder, Func<string, string?> getVariable)
    {
        var isInclude = argument.TrimStart('"').StartsWith('@');
        if (!isInclude)
        {
            AddSwitch(argument);
            return;
        }

        var path = RemoveQuotes(argument)[1..].Replace('\\', '/');
        Include(Path.GetFullPath(path, folder), getVariable);
    }

    private void AddSwitch(string argument)
    {
        // Quotes around the whole argument only keep its spaces. They do not protect a semicolon or a comma.
        var text = argument.StartsWith('"') ? RemoveQuotes(argument) : argument;
        var nameAndValue = text.Split(':', 2);
        var name = nameAndValue[0].TrimStart('-', '/').ToLowerInvariant();
        var value = nameAndValue.Length == 2 ? nameAndValue[1] : null;

        if (value is not null && name is "p" or "property")
            AddProperties(value, Properties);
        else if (value is not null && name is "rp" or "restoreproperty")
            AddProperties(value, RestoreProperties);
        else if (!HarmlessSwitches.Contains(name))
            Switches.Add(name);
    }
}

using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Config.Syntax;

/// <param name="Libraries">More folders to look for imports in.</param>
/// <param name="Blaze">The value of the external variable <c>blaze</c>.</param>
internal sealed record JsonnetOptions(IReadOnlyList<string> Libraries, ConfigNode? Blaze);

/// <summary>A Jsonnet file and all that it imports. The real <c>jsonnet</c> runs it, and its answer is kept until one of those files changes.</summary>
internal sealed partial class JsonnetProgram
{
    private readonly List<SourceFile> _sources;
    private readonly string? _file;
    private readonly string _folder;
    private readonly JsonnetOptions _setting;

    public JsonnetProgram(
        SourceFile main,
        string? file,
        JsonnetOptions setting,
        Func<string, SourceFile> load,
        string workspace
    )
    {
        (_sources, _file, _setting, _folder) = ([main], file, setting, Path.GetDirectoryName(file) ?? workspace);
        var libraries = setting.Libraries.Concat(
            Command
                .Inherited.GetValueOrDefault("JSONNET_PATH", "")
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
                .Select(Path.GetFullPath)
        );

        // An import's path is always a literal, so all can be found without running anything.
        IEnumerable<string> Candidates(string text, string folder) =>
            Import()
                .Matches(text)
                .SelectMany(import =>
                    libraries.Prepend(folder).Select(library => Path.GetFullPath(import.Groups["path"].Value, library))
                );
        Imports = Graphs.Reachable(Candidates(main.Text, _folder), import =>
        {
            if (!File.Exists(import))
                return [];
            _sources.Add(load(import));
            return Candidates(_sources[^1].Text, Path.GetDirectoryName(import)!);
        });
    }

    /// <summary>Each place where an import is looked for.</summary>
    public List<string> Imports { get; }

    /// <exception cref="UsageException">jsonnet is missing, or the program fails.</exception>
    public ConfigNode Evaluate(StateFolder state)
    {
        // The environment differs from shell to shell and holds secrets, so it is given only to a program that asks, whose answer is not kept.
        var usesEnvironment =
            _setting.Blaze is not null && _sources.Exists(source => Environment().IsMatch(source.Text));
        var blaze = _setting.Blaze is { } data
            ? MapNode
                .Of(data.Place, data.Entries.Where(entry => usesEnvironment || entry.Key != "environment"))
                .ToJson()
            : "";
        var key = Digest.Of([
            blaze,
            .. _setting.Libraries,
            .. _sources.SelectMany(source => new[] { source.Name, source.Text }),
        ]);
        var name = $"jsonnet/{Digest.Of(_sources[0].Name).ToString()[..32]}";
        if (state.Read(name, 1, reader => reader.ReadDigest() == key ? reader.ReadString() : null!) is not { } json)
        {
            json = Run(blaze);
            if (!usesEnvironment)
            {
                state.Write(name, 1, writer =>
                {
                    writer.Write(key);
                    writer.Write(json);
                });
            }
        }

        return Locate(JsonParser.Parse(new(_sources[0].Name, json)), new(_sources[0], 1, 1), 0);
    }

    [GeneratedRegex(
        """\bimport(?:str|bin)?(?:\s|/\*[\s\S]*?\*/|(?://|#).*\n|\()*@?(?<quote>['"])(?<path>[^\0\r\n]+?)\k<quote>"""
    )]
    private static partial Regex Import();

    [GeneratedRegex("""\.\s*environment\b|[\[,]\s*['"]environment['"]\s*[\],)]""")]
    private static partial Regex Environment();

    /// <summary>The offset of a word that stands alone, as a key or in quotes.</summary>
    private static int Find(string text, string word, int from)
    {
        static bool IsPart(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '-' or '.';
        for (
            var at = word == "" ? -1 : text.IndexOf(word, from, StringComparison.Ordinal);
            at >= 0;
            at = text.IndexOf(word, at + 1, StringComparison.Ordinal)
        )
        {
            if (
                (at == 0 || !IsPart(text[at - 1]))
                && text.AsSpan(at + word.Length).TrimStart(" +") is [':' or '\'' or '"', ..]
            )
            {
                return at;
            }
        }

        return -1;
    }

    private string Run(string blaze)
    {
        if (ProgramPath.Find("jsonnet") is null)
        {
            throw new UsageException(
                $"reading {_sources[0].Name} takes 'jsonnet', which is not on PATH. Install it: apt-get install jsonnet, brew install jsonnet, or see https://jsonnet.org."
            );
        }

        var variable = Path.GetTempFileName();
        try
        {
            File.WriteAllText(variable, blaze);

            // jsonnet reads plain UTF-8 only, so a file that is saved otherwise is passed as text.
            var isPlain =
                _file is not null
                && File.ReadAllBytes(_file)
                    .AsSpan()
                    .SequenceEqual(System.Text.Encoding.UTF8.GetBytes(_sources[0].Text));
            string[] external = blaze == "" ? [] : ["--ext-code-file", $"blaze={variable}"];
            string[] program = isPlain ? ["--", _file!] : ["--exec", "--", _sources[0].Text];
            var result = new Command(
                [
                    "jsonnet",
                    .. _setting.Libraries.SelectMany(library => new[] { "-J", library }),
                    .. external,
                    .. program,
                ],
                _folder
            ).Capture();
            return result.ExitCode == 0 ? result.Text : throw Failure(result.Errors);
        }
        finally
        {
            File.Delete(variable);
        }
    }

    private UsageException Failure(string errors)
    {
        var at = Regex.Match(errors, @"(?<file>[^\s:]+):\(?(?<line>\d+):(?<column>\d+)");
        var source = _sources.Find(source =>
            at.Groups["file"].Value.EndsWith(Path.GetFileName(source.Name), StringComparison.Ordinal)
        ) ?? _sources[0];
        var place = at.Success
            ? new SourceLocation(source, int.Parse(at.Groups["line"].Value), int.Parse(at.Groups["column"].Value))
            : new(source, 0, 0);
        return place.Error($"jsonnet cannot evaluate this. {errors.Split('\n')[0]}");
    }

    /// <summary>jsonnet's answer has no line numbers, so each key is given the next place where the program spells it.</summary>
    private ConfigNode Locate(ConfigNode node, SourceLocation parent, int offset)
    {
        (SourceLocation Place, int Offset) Next(string? word)
        {
            foreach (
                var (source, from) in word is null
                    ? []
                    : _sources.Select(source => (source, 0)).Prepend((parent.Source, offset))
            )
            {
                if (Find(source.Text, word!, from) is >= 0 and var at)
                {
                    return (
                        new(
                            source,
                            source.Text.AsSpan(0, at).Count('\n') + 1,
                            at - source.Text.AsSpan(0, at).LastIndexOf('\n')
                        ),
                        at
                    );
                }
            }

            return (parent, offset);
        }

        return node switch
        {
            MapNode => MapNode.Of(
                parent,
                node.Entries.Select(entry =>
                    Next(entry.Key) is var (place, at)
                        ? new MapEntry(entry.Key, place, Locate(entry.Value, place, at))
                        : entry
                )
            ),
            ListNode => new ListNode(
                parent,
                [.. node.Items.Select(item => Next(item.Text) is var (place, at) ? Locate(item, place, at) : item)]
            ),
            _ => node with { Place = parent },
        };
    }
}

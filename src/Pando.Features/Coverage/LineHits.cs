using System.Text;
using System.Xml;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>How often each line of each source file ran.</summary>
internal sealed class LineHits
{
    public SortedDictionary<WorkspacePath, SortedDictionary<int, long>> Files { get; } = [];

    /// <summary>One report may give a line twice, under two classes or functions.</summary>
    public void Note(WorkspacePath file, int line, long hits) => Set(file, line, known => Math.Max(known, hits));

    /// <summary>Adds the runs of another report, for the files that count.</summary>
    public void Add(LineHits other, Func<WorkspacePath, bool> counts)
    {
        foreach (var (file, lines) in other.Files.Where(file => counts(file.Key)))
        {
            foreach (var (line, hits) in lines)
                Set(file, line, known => Math.Min(known + hits, long.MaxValue / 2));
        }
    }

    public string ToLcov() =>
        string.Concat(
            Files.Select(file =>
                $"SF:{file.Key}\n{string.Concat(file.Value.Select(line => $"DA:{line.Key},{line.Value}\n"))}LF:{file.Value.Count}\nLH:{file.Value.Values.Count(hits => hits > 0)}\nend_of_record\n"
            )
        );

    /// <param name="root">Where the paths start.</param>
    /// <param name="package">Gives the name of the project that a file is credited to.</param>
    public string ToCobertura(string root, Func<WorkspacePath, string> package)
    {
        var bytes = new MemoryStream();
        using (
            var xml = XmlWriter.Create(
                bytes,
                new()
                {
                    Indent = true,
                    Encoding = new UTF8Encoding(false),
                    NewLineChars = "\n",
                    CheckCharacters = false,
                }
            )
        )
        {
            void Element(string name, IEnumerable<(string Name, object Value)> attributes, Action? inside = null)
            {
                xml.WriteStartElement(name);
                foreach (var attribute in attributes)
                    xml.WriteAttributeString(attribute.Name, $"{attribute.Value}");
                inside?.Invoke();
                xml.WriteEndElement();
            }

            static (string, object)[] Rates(IEnumerable<long> lines) =>
                [
                    ("line-rate", Math.Round(lines.Select(hits => hits > 0 ? 1.0 : 0).DefaultIfEmpty().Average(), 4)),
                    ("branch-rate", 0),
                    ("complexity", 0),
                ];
            void Class(KeyValuePair<WorkspacePath, SortedDictionary<int, long>> file) =>
                Element("class", [("name", file.Key), ("filename", file.Key), .. Rates(file.Value.Values)], () =>
                {
                    Element("methods", []);
                    Element("lines", [], () =>
                        file
                            .Value.ToList()
                            .ForEach(line =>
                                Element("line", [("number", line.Key), ("hits", line.Value), ("branch", "false")])
                            )
                    );
                });

            var all = Files.Values.SelectMany(lines => lines.Values).ToList();
            (string, object)[] totals =
            [
                ("lines-covered", all.Count(hits => hits > 0)),
                ("lines-valid", all.Count),
                ("branches-covered", 0),
                ("branches-valid", 0),
                ("version", "1.9"),
                ("timestamp", DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
            ];
            Element("coverage", [.. Rates(all), .. totals], () =>
            {
                Element("sources", [], () => xml.WriteElementString("source", root));
                Element("packages", [], () =>
                    Files
                        .GroupBy(file => package(file.Key))
                        .ToList()
                        .ForEach(files =>
                            Element(
                                "package",
                                [("name", files.Key), .. Rates(files.SelectMany(file => file.Value.Values))],
                                () => Element("classes", [], () => files.ToList().ForEach(Class))
                            )
                        )
                );
            });
        }

        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    private void Set(WorkspacePath file, int line, Func<long, long> change)
    {
        if (!Files.TryGetValue(file, out var lines))
            Files[file] = lines = [];
        lines[line] = change(lines.GetValueOrDefault(line));
    }
}

using System.Text;
using System.Xml;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>Writes line hits as Cobertura XML, with a package for each project and a class for each file.</summary>
/// <remarks>pando does not measure branches or complexity, but the format requires them, so they are zero.</remarks>
internal sealed class CoberturaWriter
{
    private const int RateDecimals = 4;
    private const string CoberturaVersion = "1.9";

    private readonly XmlWriter _xml;
    private readonly LineHits _hits;

    private CoberturaWriter(XmlWriter xml, LineHits hits)
    {
        _xml = xml;
        _hits = hits;
    }

    public static string Write(LineHits hits, string sourceRoot, Func<WorkspacePath, string> getPackageName)
    {
        var settings = new XmlWriterSettings
        {
            Indent = true,
            Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            NewLineChars = "\n",
            // A file's name may hold a control character, which would otherwise make the writer throw.
            CheckCharacters = false,
        };

        var bytes = new MemoryStream();
        using (var xml = XmlWriter.Create(bytes, settings))
            new CoberturaWriter(xml, hits).WriteCoverage(sourceRoot, getPackageName);

        return Encoding.UTF8.GetString(bytes.ToArray()) + "\n";
    }

    private void WriteCoverage(string sourceRoot, Func<WorkspacePath, string> getPackageName)
    {
        var hitCounts = GetHitCounts(_hits.Files.Keys);

        _xml.WriteStartElement("coverage");
        WriteRates(hitCounts);
        WriteAttribute("lines-covered", hitCounts.Count(hits => hits > 0));
        WriteAttribute("lines-valid", hitCounts.Count);
        WriteAttribute("branches-covered", 0);
        WriteAttribute("branches-valid", 0);
        WriteAttribute("version", CoberturaVersion);
        WriteAttribute("timestamp", DateTimeOffset.UtcNow.ToUnixTimeSeconds());

        _xml.WriteStartElement("sources");
        _xml.WriteElementString("source", sourceRoot);
        _xml.WriteEndElement();

        _xml.WriteStartElement("packages");
        foreach (var package in _hits.Files.Keys.GroupBy(getPackageName))
            WritePackage(package.Key, [.. package]);
        _xml.WriteEndElement();

        _xml.WriteEndElement();
    }

    private void WritePackage(string name, List<WorkspacePath> files)
    {
        _xml.WriteStartElement("package");
        WriteAttribute("name", name);
        WriteRates(GetHitCounts(files));

        _xml.WriteStartElement("classes");
        foreach (var file in files)
            WriteClass(file);
        _xml.WriteEndElement();

        _xml.WriteEndElement();
    }

    private void WriteClass(WorkspacePath file)
    {
        var lines = _hits.Files[file];

        _xml.WriteStartElement("class");
        WriteAttribute("name", file);
        WriteAttribute("filename", file);
        WriteRates(lines.Values);

        _xml.WriteStartElement("methods");
        _xml.WriteEndElement();

        _xml.WriteStartElement("lines");
        foreach (var (number, hits) in lines)
            WriteLine(number, hits);
        _xml.WriteEndElement();

        _xml.WriteEndElement();
    }

    private void WriteLine(int number, long hits)
    {
        _xml.WriteStartElement("line");
        WriteAttribute("number", number);
        WriteAttribute("hits", hits);
        WriteAttribute("branch", "false");
        _xml.WriteEndElement();
    }

    private void WriteRates(IReadOnlyCollection<long> hitCounts)
    {
        var coveredLines = hitCounts.Count(hits => hits > 0);
        var lineRate = hitCounts.Count == 0 ? 0 : (double)coveredLines / hitCounts.Count;
        WriteAttribute("line-rate", Math.Round(lineRate, RateDecimals));
        WriteAttribute("branch-rate", 0);
        WriteAttribute("complexity", 0);
    }

    private void WriteAttribute(string name, object value) => _xml.WriteAttributeString(name, $"{value}");

    private List<long> GetHitCounts(IEnumerable<WorkspacePath> files) =>
        [.. files.SelectMany(file => _hits.Files[file].Values)];
}

using System.Xml;
using Pando.Platform;

namespace Pando.Features.Coverage;

/// <summary>
/// A parsed Cobertura XML report. Only these elements are read, at whatever depth they are:
/// <code><![CDATA[
/// <coverage>
///   <source>/repo/src</source>
///   <class filename="app/Program.cs">
///     <line number="12" hits="3" />
///   </class>
/// </coverage>
/// ]]></code>
/// </summary>
/// <param name="SourceRoots">The folders that its relative paths start in.</param>
/// <param name="Lines">The lines of all its classes.</param>
internal sealed record CoberturaReport(List<string> SourceRoots, List<ReportedLine> Lines)
{
    /// <exception cref="UsageException">The text is not valid XML, or is not Cobertura.</exception>
    public static CoberturaReport Parse(string text, string reportName)
    {
        try
        {
            var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
            using var xml = XmlReader.Create(new StringReader(text), settings);
            RequireCoberturaRoot(xml, reportName);
            return ReadContent(xml, reportName);
        }
        catch (XmlException error)
        {
            throw new UsageException(
                $"{reportName}:{error.LineNumber}: this is not valid XML. Make the report again. {error.Message}"
            );
        }
    }

    private static void RequireCoberturaRoot(XmlReader xml, string reportName)
    {
        // Clover's format has a root element of the same name.
        var hasCoverageRoot = xml.MoveToContent() == XmlNodeType.Element && xml.LocalName == "coverage";
        if (hasCoverageRoot && xml.GetAttribute("clover") is null)
            return;

        throw new UsageException(
            $"{reportName} is XML, but not Cobertura. Narrow the pattern, or have the tool write Cobertura or LCOV."
        );
    }

    private static CoberturaReport ReadContent(XmlReader xml, string reportName)
    {
        var report = new CoberturaReport(SourceRoots: [], Lines: []);
        string? sourceFile = null;
        var followsSourceTag = false;
        while (xml.Read())
        {
            var element = xml.NodeType == XmlNodeType.Element ? xml.LocalName : null;
            if (followsSourceTag && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                report.SourceRoots.Add(xml.Value.Trim());
            else if (element == "class")
                sourceFile = xml.GetAttribute("filename");
            else if (element == "line")
                report.Lines.Add(ReadLine(xml, sourceFile, reportName));

            followsSourceTag = element == "source";
        }

        return report;
    }

    private static ReportedLine ReadLine(XmlReader xml, string? sourceFile, string reportName)
    {
        var hasNumber = int.TryParse(xml.GetAttribute("number"), out var number);
        var hits = ReportedLine.ParseHits(xml.GetAttribute("hits"));
        if (sourceFile is not null && hasNumber && hits is not null)
            return new ReportedLine(sourceFile, number, hits.Value);

        var position = (IXmlLineInfo)xml;
        throw new UsageException(
            $"{reportName}:{position.LineNumber}: a line needs a number, its hits, and a class with a filename. "
                + "Make the report again."
        );
    }
}

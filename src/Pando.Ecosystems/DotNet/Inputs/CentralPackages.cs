using System.Text;
using System.Xml;
using System.Xml.Linq;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>One project's share of <c>Directory.Packages.props</c>: the versions of the packages that it may get, and all else in the file.</summary>
internal sealed class CentralPackages(WorkspacePath file, DotNetProject project) : FileSlice(file)
{
    private const string Pinning = "central versions also pin transitive packages";
    private const string Listing = "the project reads the list of central versions";

    /// <summary>Why every version in the file counts, if it does.</summary>
    private readonly string? _whyAll =
        project.Declared.Has("CentralPackageTransitivePinningEnabled")
        && project.Declared.Packages.Count + project.References.Count > 0
            ? Pinning
        : project.Declared.Names.Contains(Evaluation.CentralVersions) ? Listing
        : null;

    private IEnumerable<string> ReadElsewhere => project.Declared.Names.Except(project.Declared.CentralNames);

    public override IEnumerable<string> Choice =>
        [_whyAll ?? "", .. project.Declared.Packages.Keys, "", .. ReadElsewhere];

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content => new Versions(content),
            (versions, parts) =>
            {
                foreach (var (id, declared) in versions.ByPackage)
                {
                    var isUsed = project.Declared.Packages.ContainsKey(id);
                    if (isUsed || _whyAll is not null)
                    {
                        parts.Add(
                            PartKind.Package,
                            isUsed ? id : $"{id} ({_whyAll})",
                            Digest.Of(declared.Text),
                            declared.Version
                        );
                    }
                }

                var shared = ReadElsewhere
                    .Where(versions.VersionProperties.ContainsKey)
                    .Select(name => versions.VersionProperties[name]);
                parts.AddSecret(
                    PartKind.Setting,
                    $"{File}, apart from its package versions,",
                    [versions.Rest, .. shared]
                );
            }
        );

    /// <summary>The file taken apart. Comments and layout are dropped, since they change nothing.</summary>
    private sealed class Versions
    {
        public Versions(byte[] content)
        {
            var root = Load(content);
            var items = root.Elements()
                .Where(group => group.Name.LocalName == "ItemGroup")
                .Elements()
                .Where(item =>
                    item.Name.LocalName == "PackageVersion" && Id(item) is { } id && !id.AsSpan().ContainsAny("$@%;*")
                )
                .ToList();
            var properties = root.Elements()
                .Where(group => group.Name.LocalName == "PropertyGroup")
                .Elements()
                .ToLookup(property => property.Name.LocalName, StringComparer.OrdinalIgnoreCase);

            // A property such as $(SerilogVersion) belongs to the packages that use it, unless the rest of the file reads it too.
            IEnumerable<string> Read(string text) =>
                properties
                    .Select(group => group.Key)
                    .Where(name => text.Contains($"$({name}", StringComparison.OrdinalIgnoreCase));
            List<string> Needed(string text) =>
                Graphs.Reachable(Read(text), name => Read(string.Concat(properties[name].Select(Describe))));
            foreach (var group in items.GroupBy(item => Id(item)!, StringComparer.OrdinalIgnoreCase))
            {
                var text = string.Concat(group.Select(Describe));
                var needed = Needed(text);
                var written = group.Last().Attribute("Version")?.Value ?? group.Last().Value;
                var shown = needed.Aggregate(written, (version, name) =>
                    version.Replace($"$({name})", properties[name].Last().Value, StringComparison.OrdinalIgnoreCase)
                );
                ByPackage[group.Key] = (
                    text + string.Concat(needed.SelectMany(name => properties[name]).Select(Describe)),
                    shown
                );

                // The SDK reads names such as Version and RuntimeFrameworkVersion itself, so only a property that holds nothing but a version is set apart.
                foreach (
                    var name in needed.Where(name =>
                        IsVersionName(name)
                        && properties[name].All(property => property.Value is [>= '0' and <= '9' or '[' or '$', ..])
                    )
                )
                {
                    VersionProperties[name] = string.Concat(
                        Needed($"$({name})").SelectMany(used => properties[used]).Select(Describe)
                    );
                }
            }

            items.Remove();
            VersionProperties.Keys.SelectMany(name => properties[name]).ToList().Remove();
            root.Elements()
                .Where(group => group is { HasElements: false, Name.LocalName: "ItemGroup" or "PropertyGroup" })
                .ToList()
                .Remove();
            Rest = Flatten(root);
            Rest += string.Concat(Read(Rest).Select(name => VersionProperties.GetValueOrDefault(name)));
        }

        public SortedDictionary<string, (string Text, string Version)> ByPackage { get; } =
            new(StringComparer.OrdinalIgnoreCase);

        public Dictionary<string, string> VersionProperties { get; } = new(StringComparer.OrdinalIgnoreCase);

        public string Rest { get; }

        private static bool IsVersionName(string name) =>
            name.ToLowerInvariant()
                is not (
                    "version"
                    or "versionprefix"
                    or "packageversion"
                    or "assemblyversion"
                    or "fileversion"
                    or "informationalversion"
                    or "langversion"
                    or "runtimeframeworkversion"
                    or "analysislevel"
                    or "fsharpcoreimplicitpackageversion"
                );

        private static string? Id(XElement item) =>
            (item.Attribute("Include") ?? item.Attribute("Update") ?? item.Attribute("Remove"))?.Value.Trim();

        private static string Describe(XElement element) =>
            $"{element.Parent?.Attribute("Condition")?.Value}\n{Flatten(element)}\n";

        private static string Flatten(XElement element)
        {
            var text = new StringBuilder("<").Append(element.Name.LocalName);
            foreach (var attribute in element.Attributes())
                text.Append($" {attribute.Name.LocalName}={attribute.Value.Length}:{attribute.Value}");
            return text.Append('>')
                .AppendJoin("", element.HasElements ? element.Elements().Select(Flatten) : [element.Value.Trim()])
                .Append("</>")
                .ToString();
        }

        private static XElement Load(byte[] content)
        {
            try
            {
                var text = TextFile.Decode(content);
                using var reader = XmlReader.Create(new StringReader(text));
                while (reader.Read())
                {
                    if (reader.Depth > Limits.Nesting)
                        throw new FormatException($"it is nested more than {Limits.Nesting} deep");
                }

                return XElement.Parse(text);
            }
            catch (XmlException error)
            {
                throw new FormatException($"line {error.LineNumber} is not valid XML");
            }
        }
    }
}

using System.Text;
using System.Xml;
using System.Xml.Linq;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>One package in <c>Directory.Packages.props</c>.</summary>
/// <param name="Definition">The text of its items, and of the properties that they use.</param>
/// <param name="Version">Its version, to show to the user.</param>
internal readonly record struct CentralPackage(string Definition, string Version);

/// <summary>
/// A <c>Directory.Packages.props</c> file, split into one text for each package and a remainder. They are hashed
/// separately, so that a new version of a package changes only the cache keys of the projects that use it. Comments and
/// layout are dropped, since they change nothing. A property such as <c>$(SerilogVersion)</c> belongs to the packages
/// that use it, and also to the remainder if that reads it too.
/// </summary>
/// <example><code><![CDATA[
/// <Project>
///   <PropertyGroup><SerilogVersion>4.0.0</SerilogVersion></PropertyGroup>
///   <ItemGroup><PackageVersion Include="Serilog" Version="$(SerilogVersion)" /></ItemGroup>
/// </Project>
/// ]]></code></example>
internal sealed class CentralPackagesFile
{
    /// <summary>An id with one of these is an expression, a list or a wildcard, and may mean any package.</summary>
    private const string NonLiteralCharacters = "$@%;*";

    /// <summary>The elements that set each property, by its name.</summary>
    private readonly ILookup<string, XElement> _properties;

    private CentralPackagesFile(ILookup<string, XElement> properties) => _properties = properties;

    public SortedDictionary<string, CentralPackage> Packages { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The definition of each property that only holds the version of some packages, by its name.</summary>
    public Dictionary<string, string> VersionProperties { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Everything else in the file.</summary>
    public string Remainder { get; private set; } = "";

    /// <exception cref="FormatException">The content is not XML, or is nested too deeply.</exception>
    public static CentralPackagesFile Parse(byte[] content)
    {
        var root = ParseXml(content);
        var items = GetGroupMembers(root, "ItemGroup").Where(IsLiteralPackageVersion).ToList();
        var properties = GetGroupMembers(root, "PropertyGroup")
            .ToLookup(property => property.Name.LocalName, StringComparer.OrdinalIgnoreCase);

        var file = new CentralPackagesFile(properties);
        foreach (var packageItems in items.GroupBy(item => GetPackageId(item)!, StringComparer.OrdinalIgnoreCase))
            file.AddPackage(packageItems.Key, packageItems);

        // This removes the items from the XML tree, which leaves the remainder.
        items.Remove();
        file.Remainder = file.ExtractRemainder(root);
        return file;
    }

    private static XElement ParseXml(byte[] content)
    {
        try
        {
            var text = TextFile.Decode(content);
            CheckNesting(text);
            return XElement.Parse(text);
        }
        catch (XmlException error)
        {
            throw new FormatException($"line {error.LineNumber} is not valid XML");
        }
    }

    /// <summary><see cref="Serialize"/> is recursive, so a file without this limit could overflow the stack.</summary>
    private static void CheckNesting(string text)
    {
        using var reader = XmlReader.Create(new StringReader(text));
        while (reader.Read())
        {
            if (reader.Depth > Limits.NestingDepth)
                throw new FormatException($"it is nested more than {Limits.NestingDepth} deep");
        }
    }

    private static IEnumerable<XElement> GetGroupMembers(XElement root, string groupName) =>
        root.Elements().Where(group => group.Name.LocalName == groupName).Elements();

    private static bool IsLiteralPackageVersion(XElement item)
    {
        if (item.Name.LocalName != "PackageVersion")
            return false;

        var id = GetPackageId(item);
        return id is not null && !id.AsSpan().ContainsAny(NonLiteralCharacters);
    }

    private static string? GetPackageId(XElement item)
    {
        var attribute = item.Attribute("Include") ?? item.Attribute("Update") ?? item.Attribute("Remove");
        return attribute?.Value.Trim();
    }

    private static bool IsEmptyGroup(XElement element) =>
        !element.HasElements && element.Name.LocalName is "ItemGroup" or "PropertyGroup";

    private static bool IsReadBySdk(string propertyName) =>
        propertyName.ToLowerInvariant()
            is "version"
                or "versionprefix"
                or "packageversion"
                or "assemblyversion"
                or "fileversion"
                or "informationalversion"
                or "langversion"
                or "runtimeframeworkversion"
                or "analysislevel"
                or "fsharpcoreimplicitpackageversion";

    /// <summary>Whether the value starts as a version, a version range or another property does.</summary>
    private static bool LooksLikeVersion(string value) =>
        value.Length > 0 && (char.IsAsciiDigit(value[0]) || value[0] is '[' or '$');

    /// <summary>Serializes items or properties, each with the condition of its group.</summary>
    private static string SerializeMembers(IEnumerable<XElement> members) =>
        string.Concat(
            members.Select(member => $"{member.Parent?.Attribute("Condition")?.Value}\n{Serialize(member)}\n")
        );

    /// <summary>Writes an element in a form that is only hashed, without its comments and layout.</summary>
    private static string Serialize(XElement element)
    {
        var text = new StringBuilder("<").Append(element.Name.LocalName);
        foreach (var attribute in element.Attributes())
            text.Append($" {attribute.Name.LocalName}={attribute.Value.Length}:{attribute.Value}");

        text.Append('>');
        if (element.HasElements)
            text.AppendJoin("", element.Elements().Select(Serialize));
        else
            text.Append(element.Value.Trim());

        return text.Append("</>").ToString();
    }

    private void AddPackage(string id, IEnumerable<XElement> items)
    {
        var itemsText = SerializeMembers(items);
        var usedProperties = FindPropertiesUsedTransitively(itemsText);

        // The version is only shown, so conditions are ignored: the last item and each property's last value win.
        var lastItem = items.Last();
        var version = lastItem.Attribute("Version")?.Value ?? lastItem.Value;
        foreach (var name in usedProperties)
            version = version.Replace($"$({name})", _properties[name].Last().Value, StringComparison.OrdinalIgnoreCase);

        Packages[id] = new CentralPackage(itemsText + SerializeProperties(usedProperties), version);
        foreach (var name in usedProperties.Where(IsVersionProperty))
            VersionProperties[name] = SerializeProperties(FindPropertiesUsedTransitively($"$({name})"));
    }

    /// <summary>
    /// Only a property that holds nothing but a version is taken out of the remainder. Names such as <c>Version</c>
    /// stay in it, because the SDK itself reads them.
    /// </summary>
    private bool IsVersionProperty(string name) =>
        !IsReadBySdk(name) && _properties[name].All(property => LooksLikeVersion(property.Value));

    /// <summary>
    /// Removes the version properties and the empty groups, and serializes what is left. If that still uses a version
    /// property, the property's definition is appended, so that a change to it changes the remainder.
    /// </summary>
    private string ExtractRemainder(XElement root)
    {
        var versionPropertyElements = VersionProperties.Keys.SelectMany(name => _properties[name]).ToList();
        versionPropertyElements.Remove();
        var emptyGroups = root.Elements().Where(IsEmptyGroup).ToList();
        emptyGroups.Remove();

        var text = Serialize(root);
        var removedButUsed = FindPropertiesUsed(text).Where(VersionProperties.ContainsKey);
        return text + string.Concat(removedButUsed.Select(name => VersionProperties[name]));
    }

    private string SerializeProperties(IEnumerable<string> names) =>
        SerializeMembers(names.SelectMany(name => _properties[name]));

    /// <summary>
    /// The file's properties that the text refers to. The search leaves the closing parenthesis out, so that it also
    /// finds <c>$(Name.Trim())</c>.
    /// </summary>
    private IEnumerable<string> FindPropertiesUsed(string text) =>
        _properties
            .Select(property => property.Key)
            .Where(name => text.Contains($"$({name}", StringComparison.OrdinalIgnoreCase));

    private List<string> FindPropertiesUsedTransitively(string text) =>
        Graphs.FindReachable(FindPropertiesUsed(text), name => FindPropertiesUsed(SerializeMembers(_properties[name])));
}

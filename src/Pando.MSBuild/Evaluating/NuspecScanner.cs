using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Pando.MSBuild.Evaluating;

/// <summary>Finds the files that a project's own <c>.nuspec</c> puts in its package.</summary>
/// <example><code><![CDATA[
/// <package><files><file src="bin/$configuration$/*.dll" target="lib" /></files></package>
/// ]]></code></example>
internal sealed partial class NuspecScanner(ProjectContext context)
{
    public void Scan()
    {
        var nuspec = context.ResolveProperty("NuspecFile");
        if (nuspec is null)
            return;

        context.Evaluation.Imports.Add(nuspec);
        var package = TryLoad(nuspec);
        if (package is null)
            return;

        var basePath = context.ResolveProperty("NuspecBasePath") ?? Path.GetDirectoryName(nuspec)!;
        var lists = package.Elements().Where(element => element.Name.LocalName == "files").ToList();

        // With no list of files, NuGet packs the whole folder. The project's own folder is an input already.
        if (lists.Count == 0 && !context.IsOwnFolder(basePath))
            AddSource(basePath, ".");

        var sources = lists.Elements().Attributes("src").SelectMany(source => Paths.Split(source.Value));
        foreach (var source in sources)
            AddSource(basePath, Token().Replace(source, token => GetTokenValue(token.Groups["name"].Value)));
    }

    /// <summary>Null if it cannot be read. NuGet reports that when it packs.</summary>
    private static XElement? TryLoad(string nuspec)
    {
        try
        {
            return XElement.Parse(File.ReadAllText(nuspec));
        }
        catch (Exception error) when (error is XmlException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"\$(?<name>\w+)\$")]
    private static partial Regex Token();

    /// <summary>
    /// The value of a token such as <c>$configuration$</c>, from <c>NuspecProperties</c> or else from the property of
    /// that name. If neither has it, a target may still set it, so the value is a wildcard.
    /// </summary>
    private string GetTokenValue(string token)
    {
        // The last setting of a name wins.
        var settings = Paths.Split(context.Project.GetPropertyValue("NuspecProperties"));
        foreach (var setting in Enumerable.Reverse(settings))
        {
            var pair = setting.Split('=', 2, StringSplitOptions.TrimEntries);
            if (pair.Length == 2 && pair[0].Equals(token, StringComparison.OrdinalIgnoreCase))
                return pair[1];
        }

        var property = context.Project.GetPropertyValue(token);
        return property == "" ? "*" : property;
    }

    private void AddSource(string basePath, string source)
    {
        // To NuGet, **.txt means those files at any depth.
        var path = Paths.Resolve(basePath, source.Replace("**.", "**/*.", StringComparison.Ordinal));
        if (path is null || context.Files.IsInSdkOrPackage(path))
            return;

        if (Paths.IsPattern(path))
            context.Evaluation.Globs.Add(path);
        else if (Directory.Exists(path) || source.EndsWith('/') || source.EndsWith('\\'))
            context.Evaluation.Globs.Add(Path.Join(path, "**", "*"));
        else
            context.Evaluation.Files.Add(path);
    }
}

using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Finds the files that a project's own <c>.nuspec</c> puts in its package.</summary>
internal sealed partial class NuspecScanner(Project project, Evaluation evaluation, ProjectFiles files)
{
    public void Scan()
    {
        var nuspec = FullPathOf("NuspecFile");
        if (nuspec is null)
            return;

        evaluation.Imports.Add(nuspec);
        var package = TryLoad(nuspec);
        if (package is null)
            return;

        var basePath = FullPathOf("NuspecBasePath") ?? Path.GetDirectoryName(nuspec)!;
        var lists = package.Elements().Where(element => element.Name.LocalName == "files").ToList();

        // With no list of files, NuGet packs the whole folder.
        if (lists.Count == 0 && basePath != project.DirectoryPath)
            AddSource(basePath, ".");

        var sources = lists.Elements().Attributes("src").SelectMany(source => Paths.Split(source.Value));
        foreach (var source in sources)
            AddSource(basePath, Token().Replace(source, token => ValueOf(token.Groups["name"].Value)));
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

    private string? FullPathOf(string property) =>
        Paths.Full(project.DirectoryPath, project.GetPropertyValue(property));

    /// <summary>A token that only a target fills in may stand for any name.</summary>
    private string ValueOf(string token)
    {
        foreach (var setting in Paths.Split(project.GetPropertyValue("NuspecProperties")).AsEnumerable().Reverse())
        {
            var pair = setting.Split('=', 2, StringSplitOptions.TrimEntries);
            if (pair.Length == 2 && pair[0].Equals(token, StringComparison.OrdinalIgnoreCase))
                return pair[1];
        }

        var property = project.GetPropertyValue(token);
        return property == "" ? "*" : property;
    }

    private void AddSource(string basePath, string source)
    {
        // To NuGet, **.txt means those files at any depth.
        var path = Paths.Full(basePath, source.Replace("**.", "**/*.", StringComparison.Ordinal));
        if (path is null || files.IsForeign(path))
            return;

        if (Paths.IsPattern(path))
            evaluation.Globs.Add(path);
        else if (Directory.Exists(path) || source.EndsWith('/') || source.EndsWith('\\'))
            evaluation.Globs.Add(Path.Join(path, "**", "*"));
        else
            evaluation.Files.Add(path);
    }
}

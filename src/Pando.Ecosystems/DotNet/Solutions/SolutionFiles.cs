using System.Text;
using System.Text.Json;
using System.Xml;
using Microsoft.VisualStudio.SolutionPersistence.Model;
using Microsoft.VisualStudio.SolutionPersistence.Serializer;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>
/// Reads solutions (<c>.sln</c> and <c>.slnx</c>) and solution filters (<c>.slnf</c>), and copies solutions.
/// </summary>
internal static class SolutionFiles
{
    /// <summary>Whether the name is that of a solution. A solution filter does not count.</summary>
    public static bool IsSolution(ReadOnlySpan<char> file) =>
        file.EndsWith(".sln", StringComparison.OrdinalIgnoreCase)
        || file.EndsWith(".slnx", StringComparison.OrdinalIgnoreCase);

    /// <summary>The full path of each project that a solution or a filter lists.</summary>
    /// <exception cref="UsageException">The file is missing, or is not a solution.</exception>
    public static List<string> ReadProjectPaths(string file) =>
        IsFilter(file) ? ReadFilter(file).Projects : [.. Read(file).Projects];

    /// <summary>Reads a solution. For a filter, it reads the whole solution that the filter names.</summary>
    /// <exception cref="UsageException">The file is missing, or is not a solution.</exception>
    public static Solution Read(string file)
    {
        var solutionFile = IsFilter(file) ? ReadFilter(file).SolutionFile : file;
        return Parse(solutionFile, ReadBytes(solutionFile));
    }

    /// <exception cref="UsageException">The content is not a solution.</exception>
    public static Solution Parse(string file, byte[] content) =>
        TranslateErrors(file, () => new Solution(file, ParseModel(file, content)));

    /// <summary>Writes a copy of a solution that leaves some of its projects out.</summary>
    /// <param name="file">The solution.</param>
    /// <param name="destination">Where to write the copy.</param>
    /// <param name="isExcluded">Given the full path of a project, says whether to leave it out.</param>
    /// <exception cref="UsageException">The file is not a solution.</exception>
    public static void CopyWithoutProjects(string file, string destination, Func<string, bool> isExcluded)
    {
        var model = TranslateErrors(file, () => ParseModel(file, ReadBytes(file)));
        var excluded = model
            .SolutionProjects.Where(project => isExcluded(ResolvePath(file, project.FilePath)))
            .ToList();
        foreach (var project in excluded)
            model.RemoveProject(project);

        var serializer = SolutionSerializers.GetSerializerByMoniker(destination)!;
        serializer.SaveAsync(destination, model, CancellationToken.None).GetAwaiter().GetResult();
    }

    /// <summary>Resolves a path that is written in a file, from that file's folder.</summary>
    public static string ResolvePath(string file, string path) =>
        Path.GetFullPath(path.Replace('\\', '/'), Path.GetDirectoryName(file)!);

    public static bool IsFilter(string file) => file.EndsWith(".slnf", StringComparison.OrdinalIgnoreCase);

    private static byte[] ReadBytes(string file) =>
        Disk.TryRead(file) ?? throw new UsageException($"there is no solution at {file}.");

    private static SolutionFilter ReadFilter(string file) =>
        TranslateErrors(file, () => ParseFilter(file, ReadBytes(file)));

    private static SolutionFilter ParseFilter(string file, byte[] content)
    {
        using var json = TextFile.ParseJson(content);
        var solution = json.RootElement.Get("solution");
        if (solution.Get("path").Text is not { } path)
            throw new UsageException($"{file} names no solution under 'solution.path'.");

        // The paths of the projects start at the solution's folder, not at the filter's.
        var solutionFile = ResolvePath(file, path);
        var projects = solution.Get("projects").Texts.Select(project => ResolvePath(solutionFile, project));
        return new SolutionFilter(solutionFile, [.. projects]);
    }

    private static SolutionModel ParseModel(string file, byte[] content)
    {
        // The text is passed on as UTF-8, so an XML declaration, which may name another encoding, is cut off.
        var text = TextFile.Decode(content);
        if (text.StartsWith("<?xml", StringComparison.Ordinal))
            text = text[(text.IndexOf('>') + 1)..];

        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        var parsing = Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".sln" => SolutionSerializers.SlnFileV12.OpenAsync(stream, CancellationToken.None),
            ".slnx" => SolutionSerializers.SlnXml.OpenAsync(stream, CancellationToken.None),
            _ => throw new UsageException($"{file} is no solution. --solution takes a .sln, .slnx or .slnf file."),
        };
        return parsing.GetAwaiter().GetResult();
    }

    /// <summary>Turns whatever the parsers throw for a bad file into an error for the user.</summary>
    private static T TranslateErrors<T>(string file, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (IsParseError(error))
        {
            throw new UsageException($"the solution {file} cannot be read: {error.Message}");
        }
    }

    private static bool IsParseError(Exception error) =>
        error is JsonException or XmlException or SolutionException or ArgumentException or InvalidOperationException;

    /// <summary>The content of a <c>.slnf</c> file, with full paths.</summary>
    private sealed record SolutionFilter(string SolutionFile, List<string> Projects);
}

using System.Text;
using System.Text.Json;
using System.Xml;
using Microsoft.VisualStudio.SolutionPersistence.Model;
using Microsoft.VisualStudio.SolutionPersistence.Serializer;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>Reads <c>.sln</c>, <c>.slnx</c> and <c>.slnf</c> files.</summary>
internal static class SolutionFiles
{
    /// <summary>Whether the file is a solution, and no filter.</summary>
    public static bool IsWhole(ReadOnlySpan<char> file) =>
        file.EndsWith(".sln", StringComparison.OrdinalIgnoreCase)
        || file.EndsWith(".slnx", StringComparison.OrdinalIgnoreCase);

    /// <summary>The full path of each project file.</summary>
    /// <exception cref="UsageException">The file is missing, or is no solution.</exception>
    public static List<string> ProjectsIn(string file) =>
        IsFilter(file) ? ReadFilter(file).Projects : [.. Behind(file).Projects];

    /// <summary>The solution itself, or the one that a filter narrows.</summary>
    /// <exception cref="UsageException">The file is missing, or is no solution.</exception>
    public static Solution Behind(string file)
    {
        var whole = IsFilter(file) ? ReadFilter(file).Solution : file;
        return Parse(whole, Content(whole));
    }

    /// <exception cref="UsageException">The content is no solution.</exception>
    public static Solution Parse(string file, byte[] content) =>
        Reading(file, () => new Solution(file, Open(file, content)));

    /// <exception cref="UsageException">The file is no solution.</exception>
    public static void CopyWithout(string file, string copy, Func<string, bool> isGone)
    {
        var model = Reading(file, () => Open(file, Content(file)));
        foreach (
            var project in model.SolutionProjects.Where(project => isGone(Beside(file, project.FilePath))).ToList()
        )
        {
            model.RemoveProject(project);
        }
        SolutionSerializers
            .GetSerializerByMoniker(copy)!
            .SaveAsync(copy, model, CancellationToken.None)
            .GetAwaiter()
            .GetResult();
    }

    public static string Beside(string file, string path) =>
        Path.GetFullPath(path.Replace('\\', '/'), Path.GetDirectoryName(file)!);

    private static bool IsFilter(string file) => file.EndsWith(".slnf", StringComparison.OrdinalIgnoreCase);

    private static byte[] Content(string file) =>
        Disk.TryRead(file) ?? throw new UsageException($"there is no solution at {file}.");

    private static (string Solution, List<string> Projects) ReadFilter(string file) => Reading(file, () =>
        {
            using var filter = TextFile.ParseJson(Content(file));
            var solution = filter.RootElement.Get("solution");
            var path = Beside(
                file,
                solution.Get("path").Text
                    ?? throw new UsageException($"{file} names no solution under 'solution.path'.")
            );
            return (path, solution.Get("projects").Texts.Select(project => Beside(path, project)).ToList());
        });

    private static T Reading<T>(string file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or XmlException
                        or SolutionException
                        or ArgumentException
                        or InvalidOperationException
            )
        {
            throw new UsageException($"the solution {file} cannot be read: {error.Message}");
        }
    }

    private static SolutionModel Open(string file, byte[] content)
    {
        // The text is passed on as UTF-8, so a declaration of another encoding must not go with it.
        var text = TextFile.Decode(content);
        using var stream = new MemoryStream(
            Encoding.UTF8.GetBytes(
                text.StartsWith("<?xml", StringComparison.Ordinal) ? text[(text.IndexOf('>') + 1)..] : text
            )
        );
        return (
            Path.GetExtension(file).ToLowerInvariant() switch
            {
                ".sln" => SolutionSerializers.SlnFileV12.OpenAsync(stream, CancellationToken.None),
                ".slnx" => SolutionSerializers.SlnXml.OpenAsync(stream, CancellationToken.None),
                _ => throw new UsageException($"{file} is no solution. --solution takes a .sln, .slnx or .slnf file."),
            }
        )
            .GetAwaiter()
            .GetResult();
    }
}

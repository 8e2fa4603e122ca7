using System.Text;
using System.Text.Json;
using System.Xml;
using Microsoft.VisualStudio.SolutionPersistence.Model;
using Microsoft.VisualStudio.SolutionPersistence.Serializer;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Selection;

/// <summary>Reads <c>.sln</c>, <c>.slnx</c> and <c>.slnf</c> files.</summary>
internal static class Solutions
{
    /// <summary>The full path of each project file.</summary>
    /// <exception cref="UsageException">The file is missing, or is no solution.</exception>
    public static List<string> ProjectsIn(string file)
    {
        var content = Disk.TryRead(file) ?? throw new UsageException($"there is no solution at {file}.");
        static string Beside(string file, string path) => Path.GetFullPath(path.Replace('\\', '/'), Path.GetDirectoryName(file)!);
        try
        {
            var extension = Path.GetExtension(file).ToLowerInvariant();
            if (extension == ".slnf")
            {
                using var filter = TextFile.ParseJson(content);
                var solution = filter.RootElement.Get("solution");
                var path = Beside(file, solution.Get("path").Text ?? throw new UsageException($"{file} names no solution under 'solution.path'."));
                return [.. solution.Get("projects").Texts.Select(project => Beside(path, project))];
            }

            // The text is passed on as UTF-8, so a declaration of another encoding must not go with it.
            var text = TextFile.Decode(content);
            using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text.StartsWith("<?xml", StringComparison.Ordinal) ? text[(text.IndexOf('>') + 1)..] : text));
            var model = extension switch
            {
                ".sln" => SolutionSerializers.SlnFileV12.OpenAsync(stream, CancellationToken.None),
                ".slnx" => SolutionSerializers.SlnXml.OpenAsync(stream, CancellationToken.None),
                _ => throw new UsageException($"{file} is no solution. --solution takes a .sln, .slnx or .slnf file."),
            };
            return [.. model.GetAwaiter().GetResult().SolutionProjects.Select(project => Beside(file, project.FilePath))];
        }
        catch (Exception error) when (error is JsonException or XmlException or SolutionException or ArgumentException)
        {
            throw new UsageException($"the solution {file} cannot be read: {error.Message}");
        }
    }
}

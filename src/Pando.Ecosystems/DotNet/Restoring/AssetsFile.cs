using System.Text.Json;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>Opens <c>project.assets.json</c>, in which a restore lists what it resolved for a project.</summary>
internal static class AssetsFile
{
    /// <summary>Null if the project could not be evaluated, or has no restore.</summary>
    public static string? GetPath(Evaluation evaluation) => evaluation.GetPaths("ProjectAssetsFile").FirstOrDefault();

    /// <summary>Parses the project's assets file. A missing one counts as an empty object.</summary>
    /// <exception cref="JsonException">It is not JSON, as happens while a restore is writing it.</exception>
    public static JsonDocument Read(Evaluation evaluation) => OptionalJson.Read(GetPath(evaluation));

    /// <summary>
    /// Whether a running restore explains the error. The file is then half written, or on Windows locked.
    /// </summary>
    public static bool IsBeingWritten(Exception error) =>
        error is JsonException || (OperatingSystem.IsWindows() && Disk.IsFailure(error));

    /// <summary>The entries of one type in its <c>libraries</c>, each named <c>Id/Version</c>.</summary>
    /// <param name="assets">The file's root.</param>
    /// <param name="type">Either <c>package</c> or <c>project</c>.</param>
    public static IEnumerable<JsonProperty> GetLibraries(JsonElement assets, string type) =>
        assets.Get("libraries").Members.Where(library => library.Value.Get("type").Text == type);

    public static string GetId(JsonProperty library) => library.Name.Split('/')[0];

    public static string GetVersion(JsonProperty library) => library.Name.Split('/')[^1];
}

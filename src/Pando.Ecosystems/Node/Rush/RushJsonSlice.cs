using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Rush;

/// <summary>The part of <c>rush.json</c> that matters to one project: all but the other projects' entries.</summary>
/// <param name="file">The <c>rush.json</c>.</param>
/// <param name="projectFolder">The project's folder, relative to the file's.</param>
internal sealed class RushJsonSlice(WorkspacePath file, WorkspacePath projectFolder) : FileSlice(file)
{
    public override IEnumerable<string> Identity => [projectFolder.Value];

    public override KeyParts Read(FileVersion version) => version.ReadSlice(Parse, AddParts);

    private static ConfigNode Parse(byte[] content)
    {
        try
        {
            var source = new SourceFile(RushRepository.FileName, TextFile.Decode(content));
            return JsonParser.Parse(source, lastKeyWins: true);
        }
        catch (UsageException)
        {
            throw new FormatException("it is not valid JSON");
        }
    }

    private void AddParts(ConfigNode settings, KeyParts parts)
    {
        foreach (var setting in settings.Entries.Where(setting => setting.Key != "projects"))
            parts.AddSecret(KeyPartKind.Setting, $"{setting.Key} in {File}", setting.Value.Flatten());

        var projectEntries = settings["projects"]?.Items ?? [];
        var ownValues = projectEntries.Where(IsOwnEntry).SelectMany(entry => entry.Flatten());
        parts.AddSecret(KeyPartKind.Setting, $"its entry in {File}", ownValues);
    }

    private bool IsOwnEntry(ConfigNode entry) =>
        WorkspacePath.Root.Join(entry["projectFolder"]?.Text ?? "") == projectFolder;
}

using System.Text.Json;
using Pando.Engine.Workspaces;
using Pando.Features.Releases;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>
/// What <c>pando release</c> prints: the release sets of the config, or the bundle that releasing one of them writes,
/// which is a folder and its archive.
/// </summary>
internal sealed class ReleaseReport(Screen screen, Workspace workspace)
{
    /// <summary>Adds the <c>release</c> property to the open JSON object of a run.</summary>
    public void WriteMembers(Utf8JsonWriter json, Bundle bundle)
    {
        json.WriteStartObject("release");
        json.WriteBoolean("written", bundle.FileCount is not null);
        json.WriteString("folder", workspace.Checkout.Root.FormatPath(bundle.Folder));
        json.WriteString("archive", workspace.Checkout.Root.FormatPath(bundle.ArchiveFile));
        bundle.WriteMembers(json);
        json.WriteEndObject();
    }

    public void List(List<ReleaseSet> sets, string? version, bool asJson)
    {
        if (asJson)
        {
            screen.WriteJson(json =>
            {
                json.WriteStartObject();
                json.WriteString("version", version);
                json.WriteObjects("sets", sets, set =>
                {
                    json.WriteString("name", set.Name);
                    json.WriteString("description", set.Description);
                    json.WriteTexts("projects", GetProjectNames(set));
                });
                json.WriteEndObject();
            });
            return;
        }

        var table = new Table("SET", "VERSION", "PROJECTS", "DESCRIPTION");
        foreach (var set in sets)
        {
            var projects = Palette.MakePrintable(Phrases.FormatList(GetProjectNames(set)));
            table.Add(
                screen.Colours.Bold(set.Name),
                version ?? "",
                projects,
                Palette.MakePrintable(set.Description ?? "")
            );
        }

        screen.WriteLines(table.Format(screen.Colours));
    }

    /// <summary>Says where the bundle is, or would be. It prints nothing if a real run did not write it.</summary>
    public void Show(Bundle bundle, bool isDryRun)
    {
        var folder = Path.GetRelativePath(Environment.CurrentDirectory, bundle.Folder) + Path.DirectorySeparatorChar;
        var archive = Path.GetRelativePath(Environment.CurrentDirectory, bundle.ArchiveFile);
        var places = Palette.MakePrintable($"{folder} and {archive}");
        if (isDryRun)
        {
            screen.WriteLine($"A release would write {places}");
        }
        else if (bundle.FileCount is { } count)
        {
            var files = Phrases.FormatCount(count, "file");
            var size = Phrases.FormatSize(new FileInfo(bundle.ArchiveFile).Length);
            screen.WriteLine($"{screen.Colours.Green("Released")} {files}, in {places} ({size})");
        }
    }

    private List<string> GetProjectNames(ReleaseSet set) =>
        set.GetProjects(workspace).ConvertAll(project => project.Name);
}

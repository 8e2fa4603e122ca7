using System.Text.Json;
using Pando.Engine.Workspaces;
using Pando.Features.Releases;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>release</c> prints.</summary>
internal sealed class ReleaseReport(Screen screen, Workspace workspace)
{
    public void WriteMembers(Utf8JsonWriter json, Bundle bundle)
    {
        json.WriteStartObject("release");
        json.WriteBoolean("written", bundle.FileCount is not null);
        json.WriteString("folder", workspace.Checkout.Root.Relative(bundle.Folder).Value);
        json.WriteString("archive", workspace.Checkout.Root.Relative(bundle.ArchiveFile).Value);
        bundle.WriteMembers(json);
        json.WriteEndObject();
    }

    public void List(List<ReleaseSet> sets, string? version, bool asJson)
    {
        List<string> Names(ReleaseSet set) => set.Projects(workspace).ConvertAll(project => project.Name);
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
                    json.WriteTexts("projects", Names(set));
                });
                json.WriteEndObject();
            });
            return;
        }

        var table = new Table("SET", "VERSION", "PROJECTS", "DESCRIPTION");
        sets.ForEach(set =>
            table.Add(
                screen.Colours.Bold(set.Name),
                version ?? "",
                Palette.Printable(Phrases.Few(Names(set))),
                Palette.Printable(set.Description ?? "")
            )
        );
        screen.WriteLines(table.Lines(screen.Colours));
    }

    public void Show(Bundle bundle, bool isDry)
    {
        var places = Palette.Printable(
            $"{Path.GetRelativePath(Environment.CurrentDirectory, bundle.Folder)}{Path.DirectorySeparatorChar} and {Path.GetRelativePath(Environment.CurrentDirectory, bundle.ArchiveFile)}"
        );
        if (isDry)
        {
            screen.WriteLine($"A release would write {places}");
        }
        else if (bundle.FileCount is { } count)
        {
            screen.WriteLine(
                $"{screen.Colours.Green("Released")} {Phrases.Count(count, "file")}, in {places} ({Phrases.Size(new FileInfo(bundle.ArchiveFile).Length)})"
            );
        }
    }
}

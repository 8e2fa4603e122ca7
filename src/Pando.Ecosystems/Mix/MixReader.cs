using System.Text;
using Pando.Config.Syntax;
using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>Has Elixir evaluate manifests, all in one process, and keeps the answers.</summary>
internal sealed class MixReader(EcosystemContext context, string elixir)
{
    private const string Marker = "@pando ";

    private readonly ToolOutputCache _answers = new(context, elixir);
    private readonly WorkspaceRoot _root = context.Checkout.Root;

    /// <summary>The modules of the tasks that come with Mix and its archives, such as <c>Deps.Get</c>. Null if Elixir does not run.</summary>
    public IReadOnlySet<string>? InstalledTasks { get; private set; }

    /// <summary>A version manager may choose another Elixir, and each environment that Mix usually has is evaluated anyway.</summary>
    private string Circumstances =>
        field ??=
            (Variable("MIX_ENV") is not ("dev" or "test" or "prod") and var other ? other : "")
            + TextFile.TryRead(Path.Join(_root.Folder, ".tool-versions"));

    public List<MixFile> Read(List<WorkspacePath> manifests)
    {
        var known = manifests.ToDictionary(
            manifest => manifest,
            manifest => _answers.Find(_root.Absolute(manifest), Circumstances)
        );
        NoteTasks(_answers.Find(elixir, Circumstances));
        var failures = new Dictionary<WorkspacePath, string>();
        for (
            var waiting = manifests.FindAll(manifest => known[manifest] is null);
            waiting.Count > 0 || (InstalledTasks is null && failures.Count == 0);

        )
        {
            var (lines, rest) = Ask(waiting);
            if (lines.Count == 0)
            {
                manifests.ForEach(manifest =>
                    failures[manifest] =
                        $"Elixir does not run, so the Mix projects count as affected, and their tasks fail. {rest}".Trim()
                );
                break;
            }

            foreach (var (manifest, line) in waiting.Zip(lines.Skip(1)))
                known[manifest] = line;

            // A manifest that ends the process is left out of the next.
            if (waiting.Count >= lines.Count)
            {
                failures[waiting[lines.Count - 1]] =
                    $"{waiting[lines.Count - 1]}: Elixir ended while it was evaluating this file. {rest}".Trim();
            }
            waiting = [.. waiting.Skip(lines.Count)];
        }

        _answers.Save();
        return manifests.ConvertAll(manifest =>
            failures.TryGetValue(manifest, out var failure)
                ? MixFile.Unread(_root, manifest, failure)
                : MixFile.From(_root, manifest, Parse(known[manifest]!))
        );
    }

    private static ConfigNode Parse(string line) => JsonParser.Parse(new("mix.exs", line));

    private string? Variable(string name) =>
        context.Variables.GetValueOrDefault(name) ?? Command.Inherited.GetValueOrDefault(name);

    private void NoteTasks(string? line) =>
        InstalledTasks = line is null ? InstalledTasks : Parse(line)["tasks"]!.Texts.ToHashSet();

    /// <summary>The line about the installation and then one for each manifest, as far as Elixir got; and its last other words.</summary>
    private (List<string> Lines, string Remarks) Ask(List<WorkspacePath> manifests)
    {
        using var measured = context.Checkout.Timeline.Measure("evaluate Mix projects");
        context.Checkout.Notices.Debug($"evaluating {manifests.Count} mix.exs files");
        using var temporary = new TemporaryFolder();
        var (folder, started) = (temporary.Path, FileStamp.Now);
        try
        {
            File.WriteAllBytes(
                Path.Join(folder, "reader.exs"),
                new EmbeddedFiles(typeof(MixReader)).Bytes("reader.exs")
            );
            File.WriteAllText(Path.Join(folder, "list"), string.Join('\0', manifests.Select(_root.Absolute)));
            var variables = context.Variables.With(("ELIXIR_ERL_OPTIONS", $"{Variable("ELIXIR_ERL_OPTIONS")} +fnu"));
            var answer = new Command(
                [elixir, Path.Join(folder, "reader.exs"), Path.Join(folder, "list")],
                _root.Folder,
                variables
            ).Capture();
            var lines = Encoding
                .UTF8.GetString(answer.Output.Span)
                .Split('\n')
                .Where(line => line.StartsWith(Marker, StringComparison.Ordinal))
                .Select(line => line[Marker.Length..])
                .ToList();
            Keep(manifests, lines, started);
            return (lines, string.Join('\n', answer.Errors.Split('\n').TakeLast(5)));
        }
        catch (StartException error)
        {
            return ([], error.Message);
        }
    }

    private void Keep(List<WorkspacePath> manifests, List<string> lines, long started)
    {
        if (lines.Count == 0)
            return;
        NoteTasks(lines[0]);
        var archives = Variable("MIX_ARCHIVES")
            ?? Path.Join(Variable("MIX_HOME") ?? Path.Join(UserFolders.Home, ".mix"), "archives");
        _answers.Keep(
            elixir,
            Circumstances,
            lines[0],
            ([archives + Path.DirectorySeparatorChar], ["MIX_HOME", "MIX_ARCHIVES", "MIX_PATH", "MIX_XDG"]),
            started
        );
        foreach (var (path, line) in manifests.Select(_root.Absolute).Zip(lines.Skip(1)))
        {
            var answer = Parse(line);
            if (answer["volatile"]?.Flag == false)
            {
                _answers.Keep(
                    path,
                    Circumstances,
                    line,
                    ([.. answer["files"]!.Texts.Union([path])], answer["variables"]!.Texts),
                    started
                );
            }
            else
            {
                context.Checkout.Notices.Debug(
                    $"{_root.Relative(path)} is evaluated each time, since it starts a program or reads the whole environment"
                );
            }
        }
    }
}

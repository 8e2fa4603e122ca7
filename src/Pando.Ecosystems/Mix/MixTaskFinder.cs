using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Says whether Mix would find a task for a project, without starting it. A task is a module under <c>Mix.Tasks</c> in Mix itself,
/// in an archive, in the project or in a dependency, which Mix compiles if it has to.
/// </summary>
internal sealed partial class MixTaskFinder(
    Checkout checkout,
    SourceScanCache sources,
    Func<IReadOnlySet<string>?> installed,
    Func<IEnumerable<MixProject>> projects
)
{
    /// <summary>Well-known tasks that are not named after their package.</summary>
    private static readonly Dictionary<string, string> Providers = new()
    {
        ["docs"] = "ex_doc",
        ["dialyzer"] = "dialyxir",
        ["phx"] = "phoenix",
        ["coveralls"] = "excoveralls",
        ["deps.audit"] = "mix_audit",
        ["check"] = "ex_check",
    };

    private readonly ConcurrentDictionary<object, HashSet<string>?> _defined = new();

    /// <summary>A module inside another takes its name too. Their indentation tells which is in which.</summary>
    public static IEnumerable<SourceMatch> Scan(string text)
    {
        const string Prefix = "Mix.Tasks.";
        var open = new List<(int Indent, string Name)>();
        foreach (
            var (indent, name) in Definition()
                .Matches(text)
                .Select(match => (match.Groups["indent"].Length, match.Groups["name"].Value))
        )
        {
            open.RemoveAll(outer => outer.Indent >= indent);
            open.Add((indent, name));
            foreach (
                var module in new[] { name, string.Join('.', open.Select(level => level.Name)) }
                    .Where(module => module.StartsWith(Prefix, StringComparison.Ordinal))
                    .Distinct()
            )
            {
                yield return new(module[Prefix.Length..]);
            }
        }
    }

    public bool Finds(MixProject project, string task)
    {
        if (!TaskName().IsMatch(task))
            return false;
        var module = string.Join(
            '.',
            task.Split('.')
                .Select(part =>
                    string.Concat(
                        part.Split('_', StringSplitOptions.RemoveEmptyEntries)
                            .Select(word => char.ToUpperInvariant(word[0]) + word[1..])
                    )
                )
        );
        if (installed()?.Contains(module) ?? (task == "compile" || task.StartsWith("deps.", StringComparison.Ordinal)))
            return true;
        if (project.Closure.Exists(file => _defined.GetOrAdd(file, _ => DefinedIn(file))!.Contains(module)))
            return true;

        // Of a package that has not been fetched anywhere, only its name is known. Mix then says what is missing.
        var provider = Providers.GetValueOrDefault(task)
            ?? Providers.GetValueOrDefault(task.Split('.')[0])
            ?? task.Split('.')[0];
        var packages = project.Required.Union(
            MixLock.At(checkout.Root.Absolute(project.File.Lockfile))?.Closure(project.Required).Select(app => app.Name)
                ?? []
        );
        return packages.Any(package =>
            _defined.GetOrAdd(package, _ => DefinedIn(package))?.Contains(module) ?? package == provider
        );
    }

    [GeneratedRegex(@"(?<indent>[ \t]*)\bdefmodule[\s(]+(?<name>[\w.]+)")]
    private static partial Regex Definition();

    [GeneratedRegex(@"\A[a-z][a-z0-9_]*(?:\.[a-z0-9_]+)*\z")]
    private static partial Regex TaskName();

    private HashSet<string> Modules(IEnumerable<WorkspacePath> files) =>
        [
            .. files
                .Where(file => file.Name.EndsWith(".ex") || file.Name is MixEcosystem.FileName)
                .SelectMany(sources.Of)
                .Select(module => module.Text),
        ];

    private HashSet<string> DefinedIn(MixFile file) =>
        Modules(
            GlobSet
                .Find(checkout.Root, [new([.. file.Paths("elixirc_paths", "lib").Select(Glob.Literal)], [])])
                .Append(file.Manifest)
        );

    /// <summary>Null if no project has fetched the package.</summary>
    private HashSet<string>? DefinedIn(string package) =>
        projects()
            .Select(project => project.DependencyFolder.Child(package))
            .Distinct()
            .Where(folder => Directory.Exists(checkout.Root.Absolute(folder)))
            .ToList()
            is [_, ..] copies
            ? Modules(
                copies.SelectMany(folder =>
                    Disk.Walk(checkout.Root, folder, inner =>
                        inner.Name is not ("test" or "priv" or "assets" or "_build")
                    )
                )
            )
            : null;
}

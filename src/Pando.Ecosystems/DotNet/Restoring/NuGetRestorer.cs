using System.Security;
using System.Text;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Workers;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>Runs NuGet's restore once for all the projects of a run, and only for those whose inputs changed or whose results are gone.</summary>
internal sealed class NuGetRestorer(Checkout checkout, BuildWorkers workers)
{
    private readonly Lock _turn = new();
    private readonly Lazy<RestoreRecords> _records = new(() => new(checkout));
    private readonly Dictionary<string, HashSet<DotNetProject>> _expected = [];

    /// <summary>For the properties of <see cref="_settledFor"/>: each project's failure, or null where it is restored.</summary>
    private readonly Dictionary<DotNetProject, string?> _settled = [];
    private string? _settledFor;

    /// <summary>Whether to fail where a tracked <c>packages.lock.json</c> is out of date, and not to rewrite it.</summary>
    public bool KeepsLockfiles { get; set; }

    /// <summary>Says that a task will need the project restored, so that one restore can serve all.</summary>
    public void Expect(DotNetProject project, IReadOnlyDictionary<string, string> properties)
    {
        _expected.TryAdd(Name(properties), []);
        _expected[Name(properties)].Add(project);
    }

    /// <summary>Says that something else has restored, with who knows what properties.</summary>
    public void Unsettle()
    {
        lock (_turn)
            _settledFor = null;
    }

    /// <summary>Returns whether the project is restored, and writes why if it is not.</summary>
    public bool Ensure(
        DotNetProject project,
        IReadOnlyDictionary<string, string> properties,
        bool force,
        ActionContext output
    )
    {
        lock (_turn)
        {
            var name = Name(properties);
            if (_settledFor != name)
            {
                _settled.Clear();
                Settle(Closure(_expected[name]), properties, force, output.Cancellation);
                _settledFor = name;
            }

            if (_settled[project] is not { } failure)
                return true;
            output.WriteLine(failure);
            return false;
        }
    }

    /// <summary>
    /// Restores projects before any task is planned, and returns the errors of those that failed. A task still makes
    /// sure of its own restore, since one that runs before it may fill a feed, or clean the project.
    /// </summary>
    public Dictionary<DotNetProject, string> RestoreAhead(
        IEnumerable<DotNetProject> projects,
        IReadOnlyDictionary<string, string> properties
    )
    {
        lock (_turn)
        {
            _settled.Clear();
            _settledFor = null;
            Settle(Closure(projects), properties, force: false, CancellationToken.None);
            return _settled.Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => pair.Value!);
        }
    }

    /// <summary>The packages that the last restore gave a project.</summary>
    public IReadOnlyList<ResolvedPackage> PackagesOf(DotNetProject project) => _records.Value.PackagesOf(project);

    private static string Name(IReadOnlyDictionary<string, string> properties) =>
        string.Join('\n', properties.Select(pair => $"{pair.Key}={pair.Value}"));

    /// <summary>A lockfile names the versions of referenced projects, so a release's version must not reach it.</summary>
    private static Dictionary<string, string> Locked(IReadOnlyDictionary<string, string> properties) =>
        new(properties.Where(pair => pair.Key is not ("Version" or "PackageVersion")))
        {
            ["RestoreLockedMode"] = "true",
        };

    private static List<DotNetProject> Closure(IEnumerable<DotNetProject> projects) =>
        Graphs.Reachable(projects, project => project.References.Select(reference => reference.Project));

    private void Settle(
        List<DotNetProject> projects,
        IReadOnlyDictionary<string, string> properties,
        bool force,
        CancellationToken cancellation
    )
    {
        projects.ForEach(project => _settled[project] = null);
        var stale = force
            ? projects
            : checkout.Timeline.Measure("check restores", () => _records.Value.Stale(projects, Name(properties)));
        IReadOnlyDictionary<string, string> PropertiesOf(DotNetProject project)
        {
            var all = project.Globals.ForRestore(properties);

            // NuGet otherwise keeps what it resolved last time, though a floating version now has a newer match.
            if (force)
                all["RestoreForce"] = "true";
            var isLocked =
                KeepsLockfiles
                && project.Declared.LockFiles.Select(checkout.Root.Relative).Any(checkout.Sources.Listing.IsTracked);
            return isLocked ? Locked(all) : all;
        }

        foreach (
            var group in stale
                .Where(project => project.Sdk is not null)
                .GroupBy(project => (Sdk: project.Sdk!, Name(PropertiesOf(project))))
        )
        {
            // One project's failure fails the whole restore, so the others are tried again without it.
            for (var remaining = group.ToList(); remaining.Count > 0; )
            {
                var log = Restore(group.Key.Sdk, remaining, PropertiesOf(group.First()), cancellation);
                if (log is null)
                {
                    _records.Value.Note(remaining, Name(properties));
                    break;
                }

                var errors = log.Split('\n')
                    .Where(line => line.Contains(": error ", StringComparison.Ordinal))
                    .ToList();
                string Blame(DotNetProject project) =>
                    string.Join(
                        '\n',
                        errors
                            .Where(line =>
                                Closure([project])
                                    .Exists(part => line.Contains(part.Evaluation.Project, StringComparison.Ordinal))
                            )
                            .Distinct()
                    );
                var failed = remaining
                    .Select(project => (Project: project, Errors: Blame(project)))
                    .Where(blamed => blamed.Errors != "")
                    .ToList();
                foreach (
                    var (project, why) in failed.Count > 0 && !cancellation.IsCancellationRequested
                        ? failed
                        : remaining.ConvertAll(project => (project, log.TrimEnd()))
                )
                {
                    _settled[project] = why;
                }
                remaining.RemoveAll(project => _settled[project] is not null);
            }
        }
    }

    /// <summary>Returns the log of a restore that failed, or null.</summary>
    private string? Restore(
        Sdk sdk,
        List<DotNetProject> projects,
        IReadOnlyDictionary<string, string> properties,
        CancellationToken cancellation
    )
    {
        using var measured = checkout.Timeline.Measure("restore packages");
        checkout.Notices.Progress($"restoring packages for {Phrases.Count(projects.Count, ".NET project")}");
        var items = projects.Select(project =>
            $"""<RestoreGraphProjectInputItems Include="{SecurityElement.Escape(DotNetContext.Escape(project.Evaluation.Project))}" />"""
        );
        var file = Disk.TemporaryName(checkout.State.PathOf("restore")) + ".pando";
        File.WriteAllText(
            file,
            $"""
            <Project>
              <PropertyGroup><RestoreRecursive>false</RestoreRecursive></PropertyGroup>
              <ItemGroup>{string.Concat(items)}</ItemGroup>
              <Import Project="$(MSBuildToolsPath)/NuGet.targets" />
              <Target Name="_LoadRestoreGraphEntryPoints" Returns="@(RestoreGraphProjectInputItems)" />
            </Project>
            """
        );
        var log = new MemoryStream();
        Action<ReadOnlySpan<byte>> write = bytes => log.Write(bytes);
        try
        {
            string[] plain =
            [
                sdk.Host,
                "msbuild",
                file,
                "-target:Restore",
                "-verbosity:minimal",
                "-nologo",
                .. DotNetAction.PropertyArguments(properties),
            ];
            var succeeded = sdk.CanHostWorker
                ? workers.Build(sdk, file, BuildRequest.Restore, properties, write, cancellation)
                : new Command(plain, Path.GetDirectoryName(projects[0].Evaluation.Project)!).Run(write, cancellation)
                    == 0;
            return succeeded ? null : Encoding.UTF8.GetString(log.ToArray());
        }
        finally
        {
            Disk.TryDelete(file);

            // It may have written a packages.lock.json.
            checkout.Sources.MayHaveChanged();
        }
    }
}

using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>What a build writes. Restore's files are not among them: those hold this machine's paths.</summary>
internal sealed class BuildOutputs(WorkspaceRoot root, Evaluation evaluation, bool portable) : IToolOutputs
{
    private static readonly string[] RestoreFiles =
    [
        "*.assets.cache",
        "project.assets.json",
        "project.nuget.cache",
        "*.nuget.g.*",
        "*.nuget.dgspec.json",
    ];
    private readonly WorkspacePath[] _intermediate =
    [
        .. evaluation.Paths("IntermediateOutputPath").Select(root.Relative),
    ];
    private readonly WorkspacePath[] _final = [.. evaluation.Paths("OutDir").Select(root.Relative)];

    public GlobSet Area =>
        field ??= new(
            [.. _final.Concat(_intermediate).Select(Glob.Literal), .. Elsewhere()],
            [
                .. _intermediate.SelectMany(folder =>
                    RestoreFiles.Select(name => Glob.Exact(folder, name, Wildcards.Simple))
                ),
            ]
        );

    public bool MayBePortable => portable;

    public string PortabilityAdvice =>
        "without dotnet.portable, the remote cache serves .NET builds only to checkouts at this same path. "
        + "Set 'dotnet: {portable: true}' in the config.";

    /// <summary>Whether the build records its items. See <see cref="SharedItems"/>.</summary>
    public bool HasRecords { get; init; }

    private Dictionary<string, string> Packages => field ??= PackageFiles.Of(evaluation);

    public IEnumerable<(string Name, string Path)> Packaged() => Packages.Select(file => (file.Key, file.Value));

    public string? Locate(string packaged) => Packages.GetValueOrDefault(packaged);

    public IReadOnlyCollection<WorkspacePath>? Reported()
    {
        var files = new HashSet<WorkspacePath>();
        foreach (var framework in evaluation.Frameworks)
        {
            if (
                !framework.TryGetValue("IntermediateOutputPath", out var folder)
                || !framework.TryGetValue("CleanFile", out var name)
            )
            {
                continue;
            }
            var list = Path.Join(evaluation.FullPath(folder), name);
            if (TextFile.TryRead(list) is not { } text)
                continue;

            // A list that came along when the checkout was moved names the old place, which is none of this build's business.
            var listed = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Where(line => !line.Contains('\0'))
                .Select(evaluation.FullPath);
            files.UnionWith(listed.Append(list).Select(root.Relative).Where(Area.Matches));
        }

        if (files.Count == 0)
            return null;

        if (HasRecords)
            files.UnionWith(SharedItems.RecordsOf(evaluation).Select(root.Relative));
        return files;
    }

    public IEnumerable<(WorkspacePath Source, WorkspacePath Output)> Copies() =>
        HasRecords
            ? SharedItems
                .CopiesOf(evaluation)
                .Select(copy => (root.Relative(copy.Source), root.Relative(copy.Destination)))
            : [];

    public IEnumerable<WorkspacePath> Essential() =>
        evaluation
            .Frameworks.Where(framework =>
                framework.ContainsKey("IntermediateOutputPath") && framework.ContainsKey("TargetPath")
            )
            .Select(framework =>
                root.Relative(
                    Path.Join(
                        evaluation.FullPath(framework["IntermediateOutputPath"]),
                        Path.GetFileName(framework["TargetPath"])
                    )
                )
            );

    public bool IsIntermediate(WorkspacePath output) => Array.Exists(_intermediate, folder => folder.Holds(output));

    public bool IsBookkeeping(WorkspacePath output) =>
        IsIntermediate(output)
        && (
            Path.GetExtension(output.Name) is ".txt" or ".cache" or ".editorconfig"
            || output.Name.EndsWith(".sourcelink.json", StringComparison.Ordinal)
        );

    public bool IsPrivate(WorkspacePath output) => IsBookkeeping(output) || (IsIntermediate(output) && Notices(output));

    public bool Notices(WorkspacePath input) => Path.GetExtension(input.Name) is ".cs" or ".fs" or ".fsi" or ".vb";

    /// <summary>The places in the workspace that the targets of the repository and its packages write to. The folders above the project would take in everything.</summary>
    private IEnumerable<Glob> Elsewhere() =>
        evaluation
            .Writes.SelectMany(path =>
                ImplicitFiles.IsUnder(evaluation.Project, path) ? [] : DotNetInputs.ToGlobs(root, [path]).Includes
            )
            .Where(glob =>
                !glob.Start.IsOutside && !_final.Concat(_intermediate).Any(folder => folder.Holds(glob.Start))
            );
}

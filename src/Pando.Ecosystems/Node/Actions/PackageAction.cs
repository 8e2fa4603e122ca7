using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>Something that runs with the programs that a package's dependencies install.</summary>
internal abstract class PackageAction(NodePackage package, EcosystemContext context) : TaskAction
{
    public override bool IsBuiltIn => true;

    protected PackageJson Manifest => package.Manifest;

    protected Installation Installation => package.Installation;

    protected string Manager => Installation.Manager;

    protected Checkout Checkout => context.Checkout;

    protected WorkspaceRoot Root => Checkout.Root;

    protected string SearchPath(TaskCall call) =>
        string.Join(
            Path.PathSeparator,
            ProgramResolver
                .PackagePrograms(Root.Absolute(Manifest.Folder))
                .Append(call.Variable("PATH") ?? "/usr/bin:/bin")
        );

    protected void AddInstalled(IEnumerable<string> programs, TaskCall call, KeyParts key)
    {
        context.Tools.AddNode(call, key);
        if (programs.Where(ProgramResolver.Matters).ToList() is [_, ..] named)
            context.Tools.AddToKey(named, call.With(("PATH", SearchPath(call))), key, IsDeclared);
        context.Tools.AddWrappers(programs, call, key);

        // A lockfile says what should be installed. Until someone installs, a script runs with something else.
        AddInstalled(Manifest, key);
        if (Installation.Manifest is { } root && root != Manifest)
            AddInstalled(root, key);
    }

    private bool IsDeclared(string name) =>
        Manifest.Dependencies.ContainsKey(name) || Installation.Manifest?.Dependencies.ContainsKey(name) == true;

    private void AddInstalled(PackageJson manifest, KeyParts key)
    {
        foreach (
            var dependency in manifest.Dependencies.Where(pair =>
                !package.Links.ContainsKey(pair.Key) && !pair.Value.StartsWith("workspace:", StringComparison.Ordinal)
            )
        )
        {
            var installed = manifest
                .Folder.AndAbove()
                .Append(Installation.Folder)
                .Distinct()
                .Select(folder =>
                    Checkout.Digests.Following(folder.Join($"node_modules/{dependency.Key}/{PackageJson.FileName}"))
                )
                .FirstOrDefault(file => file.Stamp.IsFile);
            key.Add(PartKind.Package, $"{dependency.Key} as installed", installed.Digest);
        }
    }
}

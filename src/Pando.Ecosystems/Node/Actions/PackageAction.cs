using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>The base of the actions that use the programs which a package's dependencies install.</summary>
internal abstract class PackageAction(NodePackage package, EcosystemContext context) : TaskAction
{
    public override bool IsBuiltIn => true;

    protected NodePackage Package => package;

    protected PackageJson Manifest => package.Manifest;

    protected Installation Installation => package.Installation;

    protected string Manager => Installation.Manager;

    protected Checkout Checkout => context.Checkout;

    protected WorkspaceRoot Root => Checkout.Root;

    protected ProgramResolver Tools => context.Programs;

    /// <summary>Returns a value for <c>PATH</c> that has these folders before the task's own.</summary>
    protected static string PrependToSearchPath(IEnumerable<string> folders, TaskCall call) =>
        string.Join(Path.PathSeparator, folders.Append(call.GetVariable("PATH") ?? "/usr/bin:/bin"));

    /// <summary>Returns a value for <c>PATH</c> with every <c>node_modules/.bin</c> from the package upwards.</summary>
    protected string CreateSearchPath(TaskCall call) =>
        PrependToSearchPath(ProgramResolver.GetBinFolders(Root.ToAbsolute(Manifest.Folder)), call);

    /// <summary>
    /// Adds Node's version, the programs that the action starts, and the installed dependencies to a task's cache key.
    /// </summary>
    protected void AddInstalledToKey(IEnumerable<string> programs, TaskCall call, KeyParts key)
    {
        Tools.AddNodeVersion(call, key);

        // The system's basic programs stay out of the key, unless AddWrappers finds a wrapper or another build of one.
        var nonSystemPrograms = programs.Where(ProgramResolver.EntersKey).ToList();
        if (nonSystemPrograms.Count > 0)
        {
            // The lockfile already describes the programs of a declared dependency, so those need not be hashed.
            var callWithBinFolders = call.WithVariables(("PATH", CreateSearchPath(call)));
            Tools.AddToKey(nonSystemPrograms, callWithBinFolders, key, isDeclared: package.UsesTool);
        }
        Tools.AddWrappers(programs, call, key);

        // The lockfile only says what should be installed. Until someone runs the package manager, a script still gets
        // the old packages, so what is really installed counts too.
        AddInstalledDependencies(Manifest, key);
        if (Installation.Manifest is { } rootManifest && rootManifest != Manifest)
            AddInstalledDependencies(rootManifest, key);
    }

    private void AddInstalledDependencies(PackageJson manifest, KeyParts key)
    {
        foreach (var (name, specifier) in manifest.Dependencies)
        {
            var isMember =
                package.Links.ContainsKey(name) || specifier.StartsWith("workspace:", StringComparison.Ordinal);
            if (!isMember)
                key.Add(KeyPartKind.Package, $"{name} as installed", HashInstalledManifest(name, manifest.Folder));
        }
    }

    /// <summary>Returns the default digest if the dependency is not installed.</summary>
    private Digest HashInstalledManifest(string dependency, WorkspacePath dependentFolder)
    {
        foreach (var folder in dependentFolder.SelfAndAncestors().Append(Installation.Folder).Distinct())
        {
            var file = Checkout.Digests.GetTargetState(
                folder.Join($"node_modules/{dependency}/{PackageJson.FileName}")
            );
            if (file.Stamp.IsFile)
                return file.Digest;
        }

        return default;
    }
}

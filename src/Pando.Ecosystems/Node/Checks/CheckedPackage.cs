using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Checks;

/// <summary>A package whose checks are being defined, with what several of the definitions need.</summary>
internal sealed class CheckedPackage(NodePackage package, EcosystemContext context)
{
    /// <summary>Makes a check wait for the build of each project that the package depends on.</summary>
    public static readonly TaskDependency[] AfterDependencyBuilds = [new("^build")];

    public NodePackage Package => package;

    public PackageJson Manifest => package.Manifest;

    public Installation Installation => package.Installation;

    public Checkout Checkout => context.Checkout;

    /// <summary>Whether the package's own folder has a source file of this name.</summary>
    public bool HasFile(string name) => Checkout.Sources.Listing.Contains(Manifest.Folder.Child(name));

    /// <summary>Whether the package has a script of this name, one of whose commands is the program.</summary>
    public bool ScriptStarts(string scriptName, string program)
    {
        var script = Manifest.Scripts.GetValueOrDefault(scriptName, "");
        return ProgramResolver.FindDirectPrograms(script).Contains(program);
    }

    /// <summary>Returns a path as a command that runs in the package's folder must write it.</summary>
    public string ToRelativePath(WorkspacePath path) =>
        Path.GetRelativePath(Checkout.Root.ToAbsolute(Manifest.Folder), Checkout.Root.ToAbsolute(path));

    public ProgramAction CreateAction(params string[] command) => new(package, context, command);

    public ProgramAction CreateAction(string[] command, IReadOnlyList<EnvironmentVariable> variables) =>
        new(package, context, command) { Variables = variables };

    /// <summary>
    /// Returns all the sources under the package's folder. That includes nested projects, because a tool that is given
    /// a folder reads all of it.
    /// </summary>
    public FileGroup CreateSubtreeGroup() =>
        new([], [new GlobSet([Glob.ForPath(Manifest.Folder)], [])]) { ExcludesIgnoredFiles = true };
}

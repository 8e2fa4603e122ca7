using Pando.Ecosystems.Common;
using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Tasks;

namespace Pando.Ecosystems.Node;

/// <summary>Defines a package's tasks: one for each script, and the built-in <c>bundle</c>.</summary>
internal sealed class NodeTasks(EcosystemContext context, TypeScriptOutputs typeScript)
{
    // "^build" means the build task of each project that this one depends on.
    private static readonly TaskDependency[] AfterDependencyBuilds = [new("^build", IsReplacedByConfig: true)];
    private static readonly TaskDependency[] AfterOwnBuild = [new("build") { MayBeMissing = true }, new("^build")];

    public IEnumerable<TaskDefinition> DefineProjectTasks(NodePackage package)
    {
        var scriptTasks = DefineScriptTasks(package);
        var hasBundleScript = package.Manifest.Scripts.ContainsKey(BundleAction.Name);
        return hasBundleScript ? scriptTasks : scriptTasks.Append(DefineBundleTask(package));
    }

    /// <summary>
    /// Defines the tasks of a group, which is a root package that only lists a workspace's members. They belong to no
    /// project, and run only when asked for by their full id, such as <c>//:lint</c>.
    /// </summary>
    public IEnumerable<TaskDefinition> DefineWorkspaceTasks(NodePackage group) =>
        DefineScriptTasks(group)
            .Select(task => task with { Cwd = group.Manifest.Folder, RequiresFullId = true, DependsOn = [] });

    private IEnumerable<TaskDefinition> DefineScriptTasks(NodePackage package) =>
        package.Manifest.Scripts.Keys.Select(name => DefineScriptTask(package, name));

    private TaskDefinition DefineScriptTask(NodePackage package, string name) =>
        new(name, new ScriptAction(package, name, context, typeScript))
        {
            DependsOn = name is "build" or "test" or "lint" or "typecheck" ? AfterDependencyBuilds : [],
            ImpliedEnvInputs = package.FindFrameworks(context.Checkout).Variables,
        };

    private TaskDefinition DefineBundleTask(NodePackage package)
    {
        var action = new BundleAction(context.Checkout, package.Manifest.Path, (outputFolder, _) =>
            new PackAction(package, context, outputFolder)
        );
        return new TaskDefinition(BundleAction.Name, action) { DependsOn = AfterOwnBuild };
    }
}

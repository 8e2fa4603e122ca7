using Pando.Ecosystems.Common;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Ecosystems.Python;

/// <summary>Defines the built-in tasks of one Python project.</summary>
internal sealed class PythonTasks(Checkout checkout, PythonEnvironment environment, PythonTestSuite tests)
{
    private PyProject Project => environment.Project;

    private bool IsBuildable =>
        Project.HasBuildSystem
        && Project.Tool?["uv"]?["package"]?.Boolean != false
        && Project.Tool?["poetry"]?["package-mode"]?.Boolean != false;

    public IEnumerable<TaskDefinition> DefineAll()
    {
        // A manifest that cannot be read gets every task, so that asking for one fails and is not skipped.
        var isBroken = Project.Problem is not null;
        if (IsBuildable || isBroken)
        {
            yield return DefineBuild();
            yield return DefineBundle();
        }

        if (tests.HasTests() || isBroken)
            yield return DefineTest();

        yield return DefineFormat();
    }

    private TaskDefinition DefineBuild()
    {
        var action = new ToolAction(environment.Toolchain, environment.GetBuildCommand)
        {
            GetVariables = environment.GetVariables,
        };
        return new TaskDefinition("build", action);
    }

    private TaskDefinition DefineBundle()
    {
        var action = new BundleAction(checkout, Project.Path, (folder, release) =>
            new PythonBundle(environment, folder, release).CreateAction()
        );
        return new TaskDefinition(BundleAction.Name, action);
    }

    private TaskDefinition DefineTest()
    {
        var action = environment.CreateAction(() => tests.Tools, () => environment.PrependPython(tests.Command));
        return new TaskDefinition("test", action);
    }

    private TaskDefinition DefineFormat()
    {
        var usesOnlyBlack = environment.Uses("black") && !environment.Uses("ruff");
        string[] argv = usesOnlyBlack ? ["black", "."] : ["ruff", "format"];
        return new TaskDefinition("format", environment.CreateToolAction(argv));
    }
}

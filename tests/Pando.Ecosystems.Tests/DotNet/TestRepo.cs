using System.Text;
using Pando.Config;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Model.Configuration;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet;

/// <summary>Makes up evaluated projects, so that a test needs no MSBuild. By default its disk is a fake one.</summary>
internal class TestRepo
{
    public TestRepo()
        : this(new FakeDisk().Root) { }

    protected TestRepo(WorkspaceRoot root) => Root = root;

    public WorkspaceRoot Root { get; }

    public List<string> Warnings { get; } = [];

    public static Dictionary<string, string> ParseProperties(params string[] assignments) =>
        assignments
            .Select(assignment => assignment.Split('=', 2))
            .ToDictionary(pair => pair[0], pair => pair[1], StringComparer.OrdinalIgnoreCase);

    public static void Reference(DotNetProject from, DotNetProject to, params string[] propertyChanges) =>
        from.References.Add(new ProjectReference(to, propertyChanges));

    public string GetFullPath(string path) => Root.ToAbsolute(new WorkspacePath(path));

    /// <summary>Writes a file, and returns its full path.</summary>
    public string Write(string path, string text)
    {
        var file = GetFullPath(path);
        Root.FileSystem.WriteAtomically(file, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
        return file;
    }

    /// <summary>Makes up the project <c>Name/Name.csproj</c>, with one target framework.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="properties">Its evaluated properties, each as <c>Name=Value</c>.</param>
    public DotNetProject CreateProject(string name, params string[] properties)
    {
        var manifest = new WorkspacePath($"{name}/{name}.csproj");
        var evaluation = new Evaluation(Root.ToAbsolute(manifest));
        evaluation.Frameworks.Add(ParseProperties(properties));

        var globals = new GlobalProperties(evaluation.Project, new ResponseFile(), _ => null);
        return new DotNetProject(manifest, evaluation, new Sdk("dotnet", "sdk/10.0.100"), globals)
        {
            IsInWorkspace = true,
        };
    }

    public Checkout OpenCheckout()
    {
        var notices = new Notices(
            (kind, message) =>
            {
                if (kind == NoticeKind.Warning)
                    Warnings.Add(message);
            }
        );
        return Checkout.Open(Root, null, notices, new Timeline());
    }

    /// <summary>Reads <c>pando.yaml</c>, if the test wrote one.</summary>
    public DotNetContext CreateContext(params DotNetProject[] projects)
    {
        var checkout = OpenCheckout();
        var noFlags = MapNode.FromTexts(new SourceLocation(new SourceFile("the flags", ""), 0, 0));
        var reader = new ConfigReader(Root, checkout.Notices);
        var settings = ConfigFiles.Load(reader, new ConfigOptions(null, [], noFlags, []));

        var noVariables = new Dictionary<string, string>();
        var context = new DotNetContext(
            new EcosystemContext(checkout, settings, noVariables, new ProgramResolver(checkout))
        );
        context.SetProjects(projects);
        return context;
    }
}

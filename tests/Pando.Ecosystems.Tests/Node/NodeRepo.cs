using System.Text;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node;

/// <summary>Discovers the Node packages among some inline files, on a fake disk.</summary>
internal sealed class NodeRepo : IDisposable
{
    public NodeRepo(string files)
    {
        Disk = new FakeDisk(files);
        Checkout = Disk.OpenCheckout();

        // The Node ecosystem reads nothing from pando's own config.
        var variables = new Dictionary<string, string>();
        var context = new EcosystemContext(Checkout, null!, variables, new ProgramResolver(Checkout));
        Ecosystem = new NodeEcosystem(context);
    }

    public FakeDisk Disk { get; }

    public Checkout Checkout { get; }

    public NodeEcosystem Ecosystem { get; }

    public DiscoveryResult Discovery => field ??= Discover();

    public DiscoveredProject this[string name] => Discovery.Projects.Single(project => project.Name == name);

    public static PackageJson ParseManifest(string text, string path = "package.json") =>
        new(new WorkspacePath(path), Encoding.UTF8.GetBytes(text));

    /// <summary>Returns the folders of the projects that one depends on, with spaces between them.</summary>
    public string ListLinks(string name) => string.Join(' ', this[name].References.Select(manifest => manifest.Parent));

    /// <summary>Returns the key parts that a project takes from a shared file.</summary>
    public KeyParts ReadSlice(string name, string file)
    {
        var slice = this[name].GetExternalInputs().Slices.Single(slice => slice.File.Value == file);
        return slice.Read(new FileVersion(slice.File, Checkout.Root.TryRead(slice.File)));
    }

    public bool IsInput(string name, string file) =>
        this[name].GetExternalInputs().Groups.Any(group => group.Matches(new WorkspacePath(file)));

    public void Dispose() => Checkout.Dispose();

    private DiscoveryResult Discover()
    {
        var manifests = Checkout.Sources.Listing.Files.Where(file => Ecosystem.IsManifest(file.Name));
        var none = new HashSet<WorkspacePath>();
        return Ecosystem.Discover(new DiscoveryRequest([.. manifests], none, none));
    }
}

using System.Text;
using Pando.Config;
using Pando.Ecosystems.Commands;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Common;

/// <summary>Puts ecosystems, slices and actions to work on a <see cref="FakeDisk"/>.</summary>
internal static class FakeWorkspace
{
    public static EcosystemContext CreateContext(FakeDisk disk)
    {
        var checkout = disk.OpenCheckout();
        var noFlags = MapNode.FromTexts(new SourceLocation(new SourceFile("the flags", ""), 0, 0));
        var settings = ConfigFiles.Load(new(checkout.Root, checkout.Notices), new(null, [], noFlags, []));
        return new EcosystemContext(
            checkout,
            settings,
            new Dictionary<string, string>(),
            new ProgramResolver(checkout)
        );
    }

    /// <summary>Has an ecosystem discover all of its manifests among these files.</summary>
    public static DiscoveryResult Discover(string files, Func<EcosystemContext, Ecosystem> createEcosystem)
    {
        var context = CreateContext(new FakeDisk(files));
        var ecosystem = createEcosystem(context);
        var manifests = context.Checkout.Sources.Listing.Files.Where(file => ecosystem.IsManifest(file.Name));

        var none = new HashSet<WorkspacePath>();
        return ecosystem.Discover(new DiscoveryRequest([.. manifests], none, none));
    }

    public static DiscoveredProject GetProject(this DiscoveryResult result, string name) =>
        result.Projects.Single(project => project.Name == name);

    public static string[] ToTexts(this IEnumerable<WorkspacePath> paths) => [.. paths.Select(path => path.ToString())];

    public static KeyParts ReadText(this FileSlice slice, string text) =>
        slice.Read(new FileVersion(slice.File, Encoding.UTF8.GetBytes(text)));

    /// <summary>Each part's name, and then its value if that may be shown.</summary>
    public static string[] Describe(this KeyParts parts) =>
        [.. parts.Select(part => $"{part.Name} {part.DisplayValue}".Trim())];

    public static TaskCall CreateCall(string folder = "/fake-disk/repo") =>
        new(new TaskId("app", "task"), Path.GetFullPath(folder), [], new Dictionary<string, string?>());

    public static string GetCommandLine(this TaskAction action) => string.Join(' ', action.GetArguments(CreateCall()));
}

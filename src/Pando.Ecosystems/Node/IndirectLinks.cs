using Pando.Ecosystems.Node.Lockfiles;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Finds the members that a package gets by way of a package from a registry, whose own dependency an override sends
/// into the workspace. Only the lockfile shows that, so it is read only where there is such an override.
/// </summary>
internal sealed class IndirectLinks(Checkout checkout, PackageLinker linker)
{
    private const int StateVersion = 1;

    /// <param name="installation">An installation.</param>
    /// <param name="members">All its members.</param>
    public void Link(Installation installation, IEnumerable<NodePackage> members)
    {
        if (installation.Lockfile is not { } lockfile)
            return;

        var redirects = new List<Redirect>();
        foreach (var (name, parent, range) in installation.AllOverrides)
        {
            if (linker.FindOverriding(members.First(), name, range) is { IsGroup: false } target)
                redirects.Add(new(name, parent, target));
        }

        if (redirects.Count == 0)
            return;

        var packages = members.OrderBy(member => member.Manifest.Path).ToList();
        foreach (var use in RecallOrFindUses(lockfile, packages, redirects))
        {
            var package = packages[use.Package];
            var target = redirects[use.Redirect].Target;
            if (target != package && !package.Links.ContainsValue(target))
                package.IndirectLinks.Add(target);
        }
    }

    /// <summary>Parsing a large lockfile takes longer than a whole run of hits, so the answer is kept.</summary>
    private Use[] RecallOrFindUses(WorkspacePath lockfile, List<NodePackage> packages, List<Redirect> redirects)
    {
        var question = Digest.Of([
            PandoBuild.Build,
            checkout.Digests.Following(lockfile).Digest.ToString(),
            .. redirects.Select(redirect => $"{redirect.Parent}>{redirect.Name}"),
            .. packages.SelectMany(package =>
                package
                    .Manifest.Dependencies.Select(dependency => $"{dependency.Key} {dependency.Value}")
                    .Prepend(package.Manifest.Path.Value)
            ),
        ]);

        Use[]? ReadIfCurrent(BinaryReader reader) =>
            reader.ReadDigest() == question
                ? reader.ReadAll(() => new Use(reader.ReadInt32(), reader.ReadInt32()))
                : null;

        var stateName = $"links-{StateFolder.NameFor(lockfile)}";
        if (checkout.State.Read(stateName, StateVersion, reader => ReadIfCurrent(reader)!) is { } known)
            return known;

        var uses = FindUses(lockfile, packages, redirects);
        checkout.State.Write(stateName, StateVersion, writer =>
        {
            writer.Write(question);
            writer.WriteAll(uses, use =>
            {
                writer.Write(use.Package);
                writer.Write(use.Redirect);
            });
        });
        return uses;
    }

    private Use[] FindUses(WorkspacePath path, List<NodePackage> packages, List<Redirect> redirects)
    {
        try
        {
            var lockfile = Lockfile.Parse(path.Name, Disk.TryRead(checkout.Root.Absolute(path)) ?? []);
            var uses = new List<Use>();
            foreach (var (index, package) in packages.Index())
            {
                var folder = package.Installation.FromHere(package.Manifest.Folder);
                var direct = lockfile.DirectOf(folder, package.Manifest);
                var installed = Graphs.Reachable(direct, locked => locked.Dependencies);
                var used = redirects.Index().Where(redirect => installed.Exists(redirect.Item.AppliesTo));
                uses.AddRange(used.Select(redirect => new Use(index, redirect.Index)));
            }

            return [.. uses];
        }
        catch (FormatException error)
        {
            checkout.Notices.Debug($"{path} does not show who gets a member through an override: {error.Message}");
            return [];
        }
    }

    /// <summary>An override that leads to a member: for the dependencies of one package, or of all.</summary>
    private sealed record Redirect(string Name, string? Parent, NodePackage Target)
    {
        public bool AppliesTo(LockedPackage package) =>
            (Parent is null || Parent == package.Name) && package.Asks.Contains(Name);
    }

    /// <summary>A package and a redirect that reaches it, each by its place in its list.</summary>
    private sealed record Use(int Package, int Redirect);
}

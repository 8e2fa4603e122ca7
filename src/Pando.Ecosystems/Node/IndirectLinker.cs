using Pando.Ecosystems.Node.Lockfiles;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Finds the workspace members that a package depends on through a package from a registry. For example, <c>app</c>
/// installs <c>plugin</c> from a registry, <c>plugin</c> depends on <c>core</c>, and an override redirects <c>core</c>
/// to the member of that name. Then <c>app</c> depends on that member. Only the lockfile shows which packages are
/// affected, so it is read only where there is such a redirect.
/// </summary>
internal sealed class IndirectLinker(Checkout checkout, PackageLinker linker)
{
    private const int StateVersion = 1;

    /// <summary>Fills in <see cref="NodePackage.IndirectLinks"/> for all the members of one installation.</summary>
    public void Link(Installation installation, IEnumerable<NodePackage> members)
    {
        if (installation.Lockfile is not { } lockfile)
            return;

        var redirects = FindRedirects(installation, anyMember: members.First());
        if (redirects.Count == 0)
            return;

        // The saved result refers to packages by index, so their order must be the same in every run.
        var packages = members.OrderBy(member => member.Manifest.Path).ToList();
        foreach (var use in LoadOrFindUses(lockfile, packages, redirects))
        {
            var package = packages[use.PackageIndex];
            var target = redirects[use.RedirectIndex].Target;
            if (target != package && !package.Links.ContainsValue(target))
                package.IndirectLinks.Add(target);
        }
    }

    private static IEnumerable<string> DescribeDependencies(NodePackage package) =>
        package
            .Manifest.Dependencies.Select(dependency => $"{dependency.Key} {dependency.Value}")
            .Prepend(package.Manifest.Path.Value);

    /// <summary>Returns null if the saved uses were found from other inputs.</summary>
    private static RedirectUse[]? ReadUses(BinaryReader reader, Digest inputsDigest)
    {
        if (reader.ReadDigest() != inputsDigest)
            return null;
        return reader.ReadAll(() => new RedirectUse(reader.ReadInt32(), reader.ReadInt32()));
    }

    private static void WriteUses(BinaryWriter writer, Digest inputsDigest, RedirectUse[] uses)
    {
        writer.Write(inputsDigest);
        writer.WriteAll(uses, use =>
        {
            writer.Write(use.PackageIndex);
            writer.Write(use.RedirectIndex);
        });
    }

    /// <summary>
    /// Finds the overrides that lead to a package of the repository, other than a root that only groups the members. An
    /// override resolves in the same way for every member, so any of them can stand for the dependent.
    /// </summary>
    private List<Redirect> FindRedirects(Installation installation, NodePackage anyMember)
    {
        var redirects = new List<Redirect>();
        foreach (var (name, parent, value) in installation.ListOverrides())
        {
            if (linker.FindOverrideTarget(anyMember, name, value) is { IsGroup: false } target)
                redirects.Add(new Redirect(name, parent, target));
        }

        return redirects;
    }

    /// <summary>
    /// Finds which redirects affect which packages. Parsing a large lockfile takes longer than a whole run of cache
    /// hits, so the result is saved for later runs.
    /// </summary>
    private RedirectUse[] LoadOrFindUses(WorkspacePath lockfile, List<NodePackage> packages, List<Redirect> redirects)
    {
        var inputsDigest = Digest.Compute([
            PandoBuild.Id,
            checkout.Digests.GetTargetState(lockfile).Digest.ToString(),
            .. redirects.Select(redirect => $"{redirect.Parent}>{redirect.Name}"),
            .. packages.SelectMany(DescribeDependencies),
        ]);

        var stateName = $"links-{StateFolder.CreateUniqueName(lockfile)}";
        var savedUses = checkout.State.Read(stateName, StateVersion, reader => ReadUses(reader, inputsDigest));
        if (savedUses is not null)
            return savedUses;

        var uses = FindUses(lockfile, packages, redirects);
        checkout.State.Write(stateName, StateVersion, writer => WriteUses(writer, inputsDigest, uses));
        return uses;
    }

    private RedirectUse[] FindUses(WorkspacePath path, List<NodePackage> packages, List<Redirect> redirects)
    {
        try
        {
            var lockfile = Lockfile.Parse(path.Name, checkout.Root.TryRead(path) ?? []);
            var uses = new List<RedirectUse>();
            foreach (var (packageIndex, package) in packages.Index())
            {
                var folder = package.Installation.ToRelativePath(package.Manifest.Folder);
                var directDependencies = lockfile.GetDirectDependencies(folder, package.Manifest);
                var installed = Graphs.FindReachable(directDependencies, locked => locked.Dependencies);
                foreach (var (redirectIndex, redirect) in redirects.Index())
                {
                    if (installed.Exists(redirect.AppliesTo))
                        uses.Add(new RedirectUse(packageIndex, redirectIndex));
                }
            }

            return [.. uses];
        }
        catch (FormatException error)
        {
            checkout.Notices.Debug($"{path} does not show who gets a member through an override: {error.Message}");
            return [];
        }
    }

    /// <summary>An override that leads to a member. Without a parent, it applies to every package.</summary>
    private sealed record Redirect(string Name, string? Parent, NodePackage Target)
    {
        public bool AppliesTo(LockedPackage package) =>
            (Parent is null || Parent == package.Name) && package.DependencyNames.Contains(Name);
    }

    /// <summary>Says that a member installs a package to which a redirect applies.</summary>
    private sealed record RedirectUse(int PackageIndex, int RedirectIndex);
}

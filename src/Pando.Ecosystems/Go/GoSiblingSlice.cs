using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>
/// The part of a sibling's <c>go.mod</c> that affects a module, where a sibling is another member of the same
/// <c>go.work</c>. It is the lines about the modules that this one uses. They matter because Go picks each version
/// across all the members.
/// </summary>
/// <param name="file">The other member's manifest.</param>
/// <param name="usedModules">The modules that this one may use. The other member may be among them.</param>
internal sealed class GoSiblingSlice(WorkspacePath file, IReadOnlySet<string> usedModules) : FileSlice(file)
{
    public override IEnumerable<string> Identity => usedModules;

    public override KeyParts Read(FileVersion version) =>
        version.ReadSlice(content => GoFile.Parse(File.Value, content), AddDirectives);

    private void AddDirectives(GoFile sibling, KeyParts parts)
    {
        // ReadSlice catches this, and then counts the whole file.
        if (sibling.Problem is not null)
            throw new FormatException("it cannot be read");

        foreach (var (verb, arguments) in sibling.Directives)
        {
            var modulePath = arguments[0];
            if (verb is "module" or "require" or "replace" or "exclude" && usedModules.Contains(modulePath))
                parts.AddPlain(KeyPartKind.Package, $"{modulePath} in {File}", string.Join(' ', arguments[1..]));
        }
    }
}

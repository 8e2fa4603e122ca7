using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>What another module of the same <c>go.work</c> says of the modules that this one may use, itself among them. Go picks each version across them all.</summary>
internal sealed class SiblingSlice(WorkspacePath file, IReadOnlySet<string> required) : FileSlice(file)
{
    public override IEnumerable<string> Choice => required;

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content => new GoFile(File.Value, content),
            (sibling, parts) =>
            {
                foreach (
                    var (verb, words) in sibling.Problem is null
                        ? sibling.Directives
                        : throw new FormatException("it cannot be read")
                )
                {
                    if (verb is "module" or "require" or "replace" or "exclude" && required.Contains(words[0]))
                        parts.AddPlain(PartKind.Package, $"{words[0]} in {File}", string.Join(' ', words[1..]));
                }
            }
        );
}

/// <summary>The checksums in <c>go.work.sum</c> of the modules that one module requires.</summary>
internal sealed class ChecksumSlice(WorkspacePath file, IReadOnlySet<string> required) : FileSlice(file)
{
    public override IEnumerable<string> Choice => required;

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content =>
                TextFile
                    .Decode(content)
                    .Split('\n', StringSplitOptions.TrimEntries)
                    .ToLookup(line => line.Split(' ')[0]),
            (lines, parts) =>
            {
                foreach (var module in required.Where(lines.Contains))
                    parts.AddSecret(PartKind.Package, $"{module} in {File}", lines[module]);
            }
        );
}

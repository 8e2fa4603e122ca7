using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>
/// The values of a shared TOML file that matter to one project, such as those that a crate inherits from its
/// workspace's <c>Cargo.toml</c>. A change to any other value does not affect the project.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="identity">
/// All that <paramref name="selectValues"/> depends on, other than the file. Two slices of one file with the same
/// identity must pick the same values.
/// </param>
/// <param name="selectValues">Picks the values from the parsed file.</param>
internal sealed class TomlSlice(
    WorkspacePath file,
    IEnumerable<string> identity,
    Func<ConfigNode, IEnumerable<TomlValue>> selectValues
) : FileSlice(file)
{
    public override IEnumerable<string> Identity => identity;

    public override KeyParts Read(FileVersion version) => version.ReadSlice(TomlParser.ParseSharedFile, AddValues);

    private void AddValues(ConfigNode tree, KeyParts parts)
    {
        foreach (var (key, value) in selectValues(tree).OrderBy(value => value.Key, StringComparer.Ordinal))
        {
            if (value is not null)
                parts.AddSecret(KeyPartKind.Setting, $"{key} in {File}", value.Flatten());
        }
    }
}

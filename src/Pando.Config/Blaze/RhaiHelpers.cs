using Pando.Model.Configuration;

namespace Pando.Config.Blaze;

/// <summary>
/// Deals with the template helpers that a Blaze workspace writes in the Rhai scripting language, which pando cannot
/// run. A call to one gives a placeholder text instead of an error. <see cref="FindFirstUse"/> finds the placeholder
/// later, so that only the tasks that use its value fail.
/// </summary>
internal static class RhaiHelpers
{
    /// <summary>A private-use character, which stands on both sides of the helper's name in a placeholder.</summary>
    private const char Marker = '\uE000';

    /// <summary>Whether the workspace defines a helper of this name, in <c>.blaze/helpers/NAME.rhai</c>.</summary>
    public static bool Exists(string name, string workspaceFolder) =>
        name.All(character => char.IsLetterOrDigit(character) || character is '_' or '-')
        && File.Exists(Path.Join(workspaceFolder, BlazeFiles.SettingsFolder, "helpers", name + ".rhai"));

    public static ScalarNode CreatePlaceholder(string name, SourceLocation location) =>
        new(location, $"{Marker}{name}{Marker}");

    public static bool HasPlaceholder(ConfigNode? value) => value?.Text?.Contains(Marker) == true;

    /// <summary>Finds the first placeholder in a tree, and gives a message about it, at its location.</summary>
    public static ScalarNode? FindFirstUse(ConfigNode node)
    {
        if (node.Text?.Split(Marker) is [_, var name, ..])
        {
            return new ScalarNode(
                node.Location,
                $"this uses the Rhai helper '{name}' (.blaze/helpers/{name}.rhai), which pando cannot run. "
                    + "Use the shell helper, or a variable."
            );
        }

        var children = node.Items.Concat(node.Entries.Select(entry => entry.Value));
        return children.Select(FindFirstUse).FirstOrDefault(message => message is not null);
    }
}

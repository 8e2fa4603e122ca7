namespace Pando.Model.Projects;

/// <summary>An environment variable that asks a tool for coloured output.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Value">Its value.</param>
/// <param name="AppendsToInherited">
/// Whether to add the value to an inherited one. Otherwise an inherited value wins.
/// </param>
internal sealed record ColourVariable(string Name, string Value, bool AppendsToInherited = false);

namespace Pando.Config.Blaze;

/// <summary>A value from the command line that overrides a Blaze workspace's variables.</summary>
/// <param name="Form"><c>file</c>, <c>str</c>, <c>json</c>, <c>yaml</c> or <c>jsonnet</c>.</param>
/// <param name="Text">Depending on the form: a file's path, <c>a.b=value</c>, or the code.</param>
internal sealed record VariableOverride(string Form, string Text);

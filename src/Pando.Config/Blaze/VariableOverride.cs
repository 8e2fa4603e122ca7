namespace Pando.Config.Blaze;

/// <summary>
/// The value of a flag, such as <c>--str-var</c> or <c>--var-file</c>, that overrides the variables which a Blaze
/// workspace's templates read.
/// </summary>
/// <param name="Form"><c>file</c>, <c>str</c>, <c>json</c>, <c>yaml</c> or <c>jsonnet</c>.</param>
/// <param name="Text">Depending on the form: a file's path, <c>a.b=value</c>, or the code.</param>
internal sealed record VariableOverride(string Form, string Text);

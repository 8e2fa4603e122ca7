namespace Pando.Model.Actions;

/// <summary>An environment variable that pando sets for a command.</summary>
internal readonly record struct EnvironmentVariable(string Name, string Value);

namespace Pando.Model.Configuration;

/// <summary>One key of a <see cref="MapNode"/>, where that key was written, and its value.</summary>
internal sealed record MapEntry(string Key, SourceLocation Location, ConfigNode Value);

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>The configuration and platform in which a solution builds one project, and whether it builds it.</summary>
internal sealed record ProjectConfiguration(string Configuration, string Platform, bool IsBuilt);

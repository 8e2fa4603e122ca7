namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>A reference from one project to another.</summary>
internal readonly record struct ReferenceEdge(DotNetProject From, DotNetProject To);

namespace Pando.Ecosystems.DotNet;

/// <summary>A reference from one project to another that exists.</summary>
/// <param name="Project">The referenced project.</param>
/// <param name="BuildChanges">
/// The global properties that the reference sets, as <c>Name=Value</c>, or removes, as <c>-Name</c>. A target that it
/// runs other than <c>Build</c> is listed too, as <c>target Name</c>.
/// </param>
internal readonly record struct ProjectReference(DotNetProject Project, string[] BuildChanges);

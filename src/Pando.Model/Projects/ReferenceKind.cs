namespace Pando.Model.Projects;

/// <summary>
/// How much a project's build needs a project that it refers to, from most to least. The weaker kinds are npm's peer
/// and development dependencies, at which a cycle may be broken.
/// </summary>
internal enum ReferenceKind
{
    Required,
    Peer,
    Development,
}

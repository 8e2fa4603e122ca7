namespace Pando.Model.Projects;

/// <summary>How much a build needs a reference, from most to least.</summary>
internal enum ReferenceKind
{
    Required,
    Peer,
    Development,
}

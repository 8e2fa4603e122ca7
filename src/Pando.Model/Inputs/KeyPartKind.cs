namespace Pando.Model.Inputs;

/// <summary>
/// What a <see cref="KeyPart"/> stands for. The numbers are hashed and stored, and the names are printed, so add new
/// kinds only at the end.
/// </summary>
internal enum KeyPartKind
{
    Definition,
    Setting,
    Tool,
    Variable,
    File,
    Package,
    Dependency,
}

namespace Pando.Model.Inputs;

/// <summary>
/// What one part of a cache key stands for. The numbers are hashed and stored, so add new kinds only at the end. The
/// names are printed in messages.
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

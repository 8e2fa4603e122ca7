namespace Pando.Ecosystems.Python;

/// <summary>The program that installs a project's packages and runs its tools.</summary>
internal enum PythonManager
{
    /// <summary>Python runs the tools itself, with whatever is installed.</summary>
    None,
    Uv,
    Poetry,
}

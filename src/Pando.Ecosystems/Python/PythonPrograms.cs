using Pando.Ecosystems.Common;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Python;

/// <summary>Which of Python's programs are installed.</summary>
/// <param name="Python">The interpreter's name: <c>python3</c> or <c>python</c>.</param>
/// <param name="HasUv">Whether uv is on PATH.</param>
/// <param name="HasPoetry">Whether Poetry is on PATH.</param>
/// <param name="Toolchain">Adds Python's version and environment variables to a task's cache key.</param>
/// <param name="Problem">Why no task can run, if none can.</param>
internal sealed record PythonPrograms(string Python, bool HasUv, bool HasPoetry, Toolchain Toolchain, string? Problem)
{
    /// <summary>Looks for them on PATH.</summary>
    public static PythonPrograms Find()
    {
        var hasUv = IsOnPath("uv");
        var python = !IsOnPath("python3") && IsOnPath("python") ? "python" : "python3";
        var hasPython = IsOnPath(python);

        // uv can fetch a Python of its own, so it is enough by itself.
        var hasOnlyUv = hasUv && !hasPython;
        var toolchain = new Toolchain(
            "Python",
            versionCommand: [hasOnlyUv ? "uv" : python, "--version"],
            variablePatterns: ["PYTHONHASHSEED", "PYTHONOPTIMIZE", "PYTHONWARNINGS", "PYTEST_*", "UV_PYTHON"]
        );
        var problem = hasUv || hasPython ? null : toolchain.DescribeMissingProgram(python);
        return new PythonPrograms(python, hasUv, HasPoetry: IsOnPath("poetry"), toolchain, problem);
    }

    private static bool IsOnPath(string program) => ProgramPath.Find(program) is not null;
}

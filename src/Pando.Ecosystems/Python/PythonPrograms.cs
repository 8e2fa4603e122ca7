using Pando.Ecosystems.Common;
using Pando.Platform.Files;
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
    public static PythonPrograms Find() => Find(ProgramPath.Find);

    /// <param name="findProgram">Gives a program's full path by its name, or null.</param>
    public static PythonPrograms Find(Func<string, string?> findProgram)
    {
        bool IsOnPath(string name) => findProgram(name) is { } program && !IsStoreStub(program);

        var hasUv = IsOnPath("uv");

        // A virtual environment on Windows has no python3.
        string[] names = OperatingSystem.IsWindows() ? ["python", "python3"] : ["python3", "python"];
        var python = Array.Find(names, IsOnPath) ?? names[0];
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

    /// <summary>
    /// Windows comes with a <c>python</c> and a <c>python3</c> that only open the Microsoft Store. A Python that is
    /// installed from there takes their place, and brings a <c>pythonw</c> too.
    /// </summary>
    private static bool IsStoreStub(string program)
    {
        if (!OperatingSystem.IsWindows() || !Path.GetFileName(program).StartsWith("python", PathCase.Comparison))
            return false;

        var folder = Path.GetDirectoryName(program)!;
        return folder.EndsWith(@"\Microsoft\WindowsApps", PathCase.Comparison)
            && !File.Exists(Path.Join(folder, "pythonw.exe"));
    }
}

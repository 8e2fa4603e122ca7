namespace Pando.MSBuild.Protocol;

/// <summary>What an evaluation has noticed about a project, where a yes or a no is all that is needed.</summary>
[Flags]
internal enum ProjectFeatures
{
    None = 0,

    /// <summary>It references a package that the .NET SDK did not add.</summary>
    ReferencesPackages = 1,

    /// <summary>A target adds, changes or removes items that the projects which reference it ask for.</summary>
    ChangesSharedItems = 2,

    /// <summary>A target starts a program, which may be a local tool.</summary>
    RunsPrograms = 4,

    /// <summary>An adapter for VSTest is copied to its output.</summary>
    HasTestAdapter = 8,

    /// <summary>An item's path uses <c>$(SolutionDir)</c>, which is not set.</summary>
    LacksSolution = 16,

    /// <summary>A file of the repository reads the registry. It is set only on Windows, where there is one.</summary>
    ReadsRegistry = 32,

    /// <summary>
    /// A file of the repository has MSBuild load a task from an assembly that is not the SDK's or a package's. It is
    /// set only on Windows, where that locks the assembly.
    /// </summary>
    LocksTaskAssembly = 64,
}

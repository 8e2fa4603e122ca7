using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>An import that leads out of its project, into another.</summary>
internal sealed record Import(WorkspacePath File, int Line, string Specifier, Project Target);

/// <summary>What one project's JavaScript and TypeScript files import.</summary>
/// <param name="Imports">Those of other projects.</param>
/// <param name="Packages">The names of all the packages that they import, wherever those are.</param>
/// <param name="Files">Files outside every project that they import or would import, and the configurations that say where an import leads.</param>
internal sealed record ProjectImports(List<Import> Imports, HashSet<string> Packages, HashSet<WorkspacePath> Files);

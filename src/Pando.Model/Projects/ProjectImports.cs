using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>What one project's JavaScript and TypeScript files import.</summary>
/// <param name="Imports">The imports that lead into other projects.</param>
/// <param name="Packages">The names of all the imported packages, whether they are in the workspace or not.</param>
/// <param name="Files">
/// Files outside every project that are imported, or would be if they existed, and the config files that decide where
/// an import leads.
/// </param>
internal sealed record ProjectImports(List<Import> Imports, HashSet<string> Packages, HashSet<WorkspacePath> Files);

/// <summary>An import that leads out of its project, into another.</summary>
internal sealed record Import(WorkspacePath File, int Line, string Specifier, Project Target);

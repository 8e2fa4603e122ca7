using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Features.Rules;

/// <summary>Everything that a rule is created with.</summary>
/// <param name="Workspace">The workspace, with all its projects.</param>
/// <param name="Options">The rule's options. Those of a built-in rule are already validated.</param>
/// <param name="Scope">
/// The projects that the rule applies to, by its <c>only</c> and <c>ignore</c> keys. Command-line flags do not narrow
/// it.
/// </param>
/// <param name="Declarations">Finds the file and line where something is declared.</param>
internal sealed record RuleContext(
    Workspace Workspace,
    ConfigNode Options,
    IReadOnlyList<Project> Scope,
    DeclarationFinder Declarations
);

using Pando.Model.Inputs;
using Pando.Model.Tasks;

namespace Pando.Model.Projects;

/// <summary>
/// A script of a manifest that only groups projects, such as a root <c>package.json</c>. It becomes a task of the
/// workspace, with an id such as <c>//:lint</c>.
/// </summary>
/// <param name="Task">The script as a task.</param>
/// <param name="ManifestInputs">The files that its manifest refers to.</param>
internal sealed record WorkspaceScript(TaskDefinition Task, Lazy<ExternalInputs> ManifestInputs);

using Pando.Engine.Workspaces;
using Pando.Model.Tasks;

namespace Pando.Features.Releases;

/// <summary>What it takes to release one <see cref="ReleaseSet"/> at one version.</summary>
/// <param name="Tasks">Each project's <c>bundle</c> task, which produces its files for the release.</param>
/// <param name="Info">What those tasks need to know about the release.</param>
internal sealed record ResolvedRelease(List<ProjectTask> Tasks, ReleaseInfo Info);

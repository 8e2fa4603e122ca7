using Pando.Engine.Workspaces;
using Pando.Model.Tasks;

namespace Pando.Features.Releases;

/// <summary>What it takes to release one set at one version.</summary>
/// <param name="Tasks">The bundle task of each project.</param>
/// <param name="Info">What those tasks need to know about the release.</param>
internal sealed record ResolvedRelease(List<ProjectTask> Tasks, ReleaseInfo Info);

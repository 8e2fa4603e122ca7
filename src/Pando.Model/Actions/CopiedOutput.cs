using Pando.Platform.Files;

namespace Pando.Model.Actions;

/// <summary>An output that a tool makes by copying another file.</summary>
internal readonly record struct CopiedOutput(WorkspacePath Source, WorkspacePath Output);

using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>A file, and a line of it if one is known.</summary>
internal sealed record FileLocation(WorkspacePath File, int? Line = null)
{
    public override string ToString() => Line is null ? File.Value : $"{File}:{Line}";
}

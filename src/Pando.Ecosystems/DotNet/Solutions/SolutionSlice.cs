using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>
/// The part of a solution that matters to one project: whether it is a member, and its build dependencies. Only this
/// part goes into the project's cache key.
/// </summary>
internal sealed class SolutionSlice(WorkspaceRoot root, Solution solution, string project)
    : FileSlice(root.ToRelative(solution.File))
{
    public override IEnumerable<string> Identity => [root.ToRelative(project).Value];

    public override KeyParts Read(FileVersion version) => version.ReadSlice(Parse, AddParts);

    private Solution Parse(byte[] content)
    {
        try
        {
            return SolutionFiles.Parse(solution.File, content);
        }
        catch (UsageException)
        {
            // This exception makes the whole file count in the key instead.
            throw new FormatException("it cannot be read");
        }
    }

    private void AddParts(Solution parsed, KeyParts parts)
    {
        if (parsed.Contains(project))
            parts.AddPlain(KeyPartKind.Setting, $"its place in {File}", "member");

        foreach (var dependency in parsed.GetBuildDependencies(project).Select(root.ToRelative).Order())
            parts.AddPlain(KeyPartKind.Setting, $"build dependency {dependency}", File.Value);
    }
}

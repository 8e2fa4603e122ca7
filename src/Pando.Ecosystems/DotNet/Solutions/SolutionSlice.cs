using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>One project's share of a solution: whether it is a member, and what is built before it.</summary>
internal sealed class SolutionSlice(WorkspaceRoot root, Solution solution, string project)
    : FileSlice(root.Relative(solution.File))
{
    public override IEnumerable<string> Choice => [root.Relative(project).Value];

    public override KeyParts Read(FileVersion version) => version.Read(Parse, (read, parts) =>
        {
            if (read.Holds(project))
                parts.AddPlain(PartKind.Setting, $"its place in {File}", "member");
            foreach (var dependency in read.DependenciesOf(project).Select(root.Relative).Order())
                parts.AddPlain(PartKind.Setting, $"build dependency {dependency}", File.Value);
        });

    private Solution Parse(byte[] content)
    {
        try
        {
            return SolutionFiles.Parse(solution.File, content);
        }
        catch (UsageException)
        {
            throw new FormatException("it cannot be read");
        }
    }
}

using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>The checksums in <c>go.work.sum</c> of the modules that one module uses.</summary>
internal sealed class GoWorkSumSlice(WorkspacePath file, IReadOnlySet<string> usedModules) : FileSlice(file)
{
    public override bool IsLockfile => true;

    public override IEnumerable<string> Identity => usedModules;

    public override KeyParts Read(FileVersion version) => version.ReadSlice(GroupLinesByModule, AddChecksums);

    /// <summary>A line looks like <c>example.com/log v1.2.0 h1:CHECKSUM</c>.</summary>
    private static ILookup<string, string> GroupLinesByModule(byte[] content)
    {
        var lines = TextFile.Decode(content).Split('\n', StringSplitOptions.TrimEntries);
        return lines.ToLookup(line => line.Split(' ')[0]);
    }

    private void AddChecksums(ILookup<string, string> linesByModule, KeyParts parts)
    {
        foreach (var module in usedModules.Where(linesByModule.Contains))
            parts.AddSecret(KeyPartKind.Package, $"{module} in {File}", linesByModule[module]);
    }
}

namespace Pando.Model.Inputs;

/// <summary>What a manifest reaches beside the files of its own folder. The same answer decides what is affected and what enters a key.</summary>
internal sealed record ExternalInputs(IReadOnlyList<FileGroup> Groups, IReadOnlyList<FileSlice> Slices)
{
    public static readonly ExternalInputs None = new([], []);
}

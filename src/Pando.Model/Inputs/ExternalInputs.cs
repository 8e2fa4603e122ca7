namespace Pando.Model.Inputs;

/// <summary>
/// The files outside a project's folder that its manifest refers to: groups of whole files, and slices, which are this
/// project's parts of shared files such as lockfiles. Both <c>--affected</c> and cache keys use them.
/// </summary>
internal sealed record ExternalInputs(IReadOnlyList<FileGroup> Groups, IReadOnlyList<FileSlice> Slices)
{
    public static readonly ExternalInputs None = new([], []);
}

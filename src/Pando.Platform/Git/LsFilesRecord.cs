using System.Text;

namespace Pando.Platform.Git;

/// <summary>
/// One record of <c>git ls-files -z -v --stage --others</c>. It is <c>? path</c> for an untracked path, and
/// <c>tag mode id stage\tpath</c> for a tracked one, such as <c>H 100644 e69de29… 0\tsrc/a.cs</c>.
/// </summary>
/// <remarks>There is one for every file of the repository, so it reads git's output in place.</remarks>
internal readonly ref struct LsFilesRecord(ReadOnlySpan<byte> bytes)
{
    // Each length includes the space after the field.
    private const int TagLength = 2;
    private const int ModeLength = 7;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public bool IsTracked => Tag != '?';

    /// <summary>git lists an untracked folder, in place of its files, only if it is a repository.</summary>
    public bool IsUntrackedRepository => !IsTracked && _bytes[^1] == '/';

    public bool IsSubmodule => HasMode("160000"u8);

    public bool IsLink => HasMode("120000"u8);

    public bool IsRegularFile => HasMode("100"u8);

    /// <summary>Whether the file is marked skip-worktree, as a sparse checkout marks those it leaves out.</summary>
    public bool IsSkipWorktree => Tag is 'S' or 's';

    /// <summary>Whether the file is marked assume-unchanged, and not skip-worktree too.</summary>
    public bool IsAssumedUnchanged => Tag == 'h';

    private char Tag => (char)_bytes[0];

    /// <summary>The path from the folder in which git ran, with no slash at its end.</summary>
    public string ReadPath()
    {
        var start = IsTracked ? _bytes.IndexOf((byte)'\t') + 1 : TagLength;
        return Encoding.UTF8.GetString(_bytes[start..].TrimEnd((byte)'/'));
    }

    /// <summary>The id of a tracked file's content in git's index.</summary>
    public string ReadObjectId()
    {
        var afterMode = _bytes[(TagLength + ModeLength)..];
        return Encoding.ASCII.GetString(afterMode[..afterMode.IndexOf((byte)' ')]);
    }

    private bool HasMode(ReadOnlySpan<byte> prefix) => IsTracked && _bytes[TagLength..].StartsWith(prefix);
}

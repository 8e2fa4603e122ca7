using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet;

public class FullPathsTests
{
    private static readonly string Folder = Path.GetFullPath("/repo/App");

    [Fact]
    public void A_folder_in_another_case_holds_a_file_where_the_disk_ignores_case() =>
        Assert.Equal(PathCase.IsIgnored, FullPaths.IsAtOrUnder(Path.Join(Folder, "a.cs"), Folder.ToUpperInvariant()));

    [Fact]
    public void A_folder_does_not_hold_one_with_a_longer_name() =>
        Assert.False(FullPaths.IsAtOrUnder(Folder + "le", Folder));

    [Fact]
    public void The_root_of_a_drive_holds_its_folders_and_needs_no_second_separator()
    {
        var root = Path.GetPathRoot(Folder)!;

        Assert.True(FullPaths.IsAtOrUnder(Folder, root));
        Assert.Equal(root, FullPaths.EndWithSeparator(root));
    }
}

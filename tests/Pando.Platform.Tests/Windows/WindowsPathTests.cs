using System.Text;
using Pando.Platform.Processes;
using Pando.Platform.Windows;

namespace Pando.Platform.Tests.Windows;

public class WindowsPathTests
{
    [Theory]
    [InlineData(@"C:\a\b", @"C:\a\b", "")]
    [InlineData(@"C:\a\b", @"C:\a\b\c\d", "c/d")]
    [InlineData(@"C:\a\b", @"C:\a\bc", "../bc")]
    [InlineData(@"C:\a\b", @"C:\", "../..")]
    [InlineData(@"C:\", @"C:\a", "a")]
    [InlineData(@"C:\a", @"D:\a\x", "../../D:/a/x")]
    [InlineData(@"C:\a", @"\\server\share\x", "../../UNC:/server/share/x")]
    [InlineData(@"\\server\share\a", @"\\server\other\x", "../../other/x")]
    [InlineData(@"\\server\share\a", @"C:\x", "../../../../C:/x")]
    [InlineData(@"C:\a", @"\\?\C:\a\nul", "nul")]
    [InlineData(@"\\server\share", @"\\?\UNC\server\share\x.\y", "x./y")]
    public void There_is_a_way_from_any_folder_to_any_path_and_back(string folder, string path, string relative)
    {
        Assert.Equal(relative, WindowsPath.GetRelative(folder, path));
        Assert.Equal(path, WindowsPath.Resolve(folder, relative));
    }

    [Fact]
    public void The_folder_matches_in_any_case_and_with_either_slash() =>
        Assert.Equal("Src/a", WindowsPath.GetRelative(@"C:\Repo", "c:/repo/Src/a/"));

    [Theory]
    [InlineData(@"C:\a", @"C:\x")]
    [InlineData(@"\\server\share\a", @"\\server\share\x")]
    public void A_way_that_climbs_too_far_stops_at_the_top(string folder, string expected) =>
        Assert.Equal(expected, WindowsPath.Resolve(folder, "../../../../../x"));

    [Theory]
    [InlineData("nul", false)]
    [InlineData("Aux.tar.gz", false)]
    [InlineData("COM1 .txt", false)]
    [InlineData("a.", false)]
    [InlineData("a ", false)]
    [InlineData("a:stream", false)]
    [InlineData("a\tb", false)]
    [InlineData("null", true)]
    [InlineData("com10", true)]
    [InlineData(".con", true)]
    public void Devices_and_what_Windows_would_read_as_another_name_are_no_valid_names(string name, bool isValid) =>
        Assert.Equal(isValid, WindowsPath.IsValidName(name));

    [Theory]
    [InlineData("PACKAG~1.JSO", true)]
    [InlineData("git~2", true)]
    [InlineData("vendors~main.chunk.js", false)]
    public void A_short_name_is_known_by_its_shape(string name, bool expected) =>
        Assert.Equal(expected, WindowsPath.MayBeShortName(name));

    [Fact]
    public void An_entry_of_PATH_may_be_empty_or_quoted() =>
        Assert.Equal(
            [@"C:\a", @"C:\b;c", @"D:\d", @"E:\open"],
            ProgramPath.SplitWindowsSearchPath(@"C:\a;; ;""C:\b;c"";D:\d;""E:\open")
        );

    [Fact]
    public void A_junction_names_its_target_for_the_kernel_and_for_people()
    {
        var data = Junction.FormatReparseData(@"C:\a");

        // The tag, 36 more bytes, nothing reserved, and then 16 bytes at 0 and 8 bytes at 18.
        Assert.Equal("030000A0" + "2400" + "0000" + "0000" + "1000" + "1200" + "0800", Convert.ToHexString(data[..16]));
        Assert.Equal("\\??\\C:\\a\0C:\\a\0", Encoding.Unicode.GetString(data[16..]));
    }
}

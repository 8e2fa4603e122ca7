using Pando.Engine.Caching.Storage;
using Pando.Platform;

namespace Pando.Engine.Tests.Caching;

public class PathSetTests
{
    /// <summary>They are in the set's order. The two faces share the first half of a surrogate pair.</summary>
    private static readonly ObservedInput[] Inputs =
    [
        new(InputPlace.Workspace, "", InputKind.Listing) { SkippedNames = ["dist", "été"] },
        new(InputPlace.Workspace, "data", InputKind.Folder),
        new(InputPlace.Workspace, "data", InputKind.Listing),
        new(InputPlace.Workspace, "data/\U0001F600", InputKind.File),
        new(InputPlace.Workspace, "data/\U0001F601", InputKind.Link),
        new(InputPlace.Workspace, "state", InputKind.Rewritten) { AcceptedContents = [Digest.Compute("a"), default] },
        new(InputPlace.Home, ".npmrc", InputKind.File),
        new(InputPlace.Machine, "opt/tool", InputKind.File),
        new(InputPlace.AboveWorkspace, "package.json", InputKind.Absent),
        new(InputPlace.SearchPath, "node", InputKind.File),
    ];

    [Fact]
    public void The_bytes_lose_nothing()
    {
        var decoded = PathSet.FromBytes(PathSet.Create(Inputs).Bytes).Inputs!;

        Assert.Equal(Inputs.Select(Describe), decoded.Select(Describe));
    }

    [Fact]
    public void The_stored_format_is_fixed()
    {
        ObservedInput[] inputs = [new(InputPlace.Home, "ab", InputKind.Link), new(InputPlace.Home, "ac", default)];

        Assert.Equal(
            "01 02 010300026162 0100010163".Replace(" ", ""),
            Convert.ToHexString(PathSet.Create(inputs).Bytes)
        );
    }

    [Fact]
    public void The_order_of_the_inputs_does_not_matter_but_each_input_does()
    {
        var set = PathSet.Create(Inputs);

        Assert.True(set.IsSameAs(PathSet.Create(Enumerable.Reverse(Inputs))));
        Assert.All(Inputs, input => Assert.False(set.IsSameAs(PathSet.Create(Inputs.Except([input])))));
    }

    [Fact]
    public void The_first_input_of_a_name_is_kept()
    {
        var first = new ObservedInput(InputPlace.Workspace, "a", InputKind.Absent);

        Assert.Equal([first], PathSet.Create([first, first with { Kind = InputKind.File }]).Inputs);
    }

    [Theory]
    [InlineData("02 00")]
    [InlineData("01 01 0500000161")]
    [InlineData("01 01 0006000161")]
    [InlineData("01 01 0000050161")]
    [InlineData("01 01 0000000100")]
    [InlineData("01 01 000000FFFFFFFF0F")]
    [InlineData("01 01 0004000161FFFFFFFF07")]
    [InlineData("01 FFFFFFFF07")]
    [InlineData("01 FFFFFFFF0F")]
    [InlineData("01 FFFFFFFFFF")]
    public void Another_version_or_an_impossible_value_gives_no_inputs(string hex) =>
        Assert.Null(PathSet.FromBytes(Convert.FromHexString(hex.Replace(" ", ""))).Inputs);

    [Fact]
    public void Bytes_that_are_cut_short_give_no_inputs()
    {
        var bytes = PathSet.Create(Inputs).Bytes;

        Assert.All(Enumerable.Range(0, bytes.Length), length => Assert.Null(PathSet.FromBytes(bytes[..length]).Inputs));
    }

    [Fact]
    public void A_damaged_byte_never_throws_or_gives_the_same_inputs()
    {
        var intact = PathSet.Create(Inputs).Bytes;
        for (var i = 0; i < intact.Length; i++)
        {
            byte[] bytes = [.. intact];
            bytes[i] ^= 0xFF;

            Assert.NotEqual(Inputs.Select(Describe), (PathSet.FromBytes(bytes).Inputs ?? []).Select(Describe));
        }
    }

    private static string Describe(ObservedInput input) =>
        $"{input.Name} {input.Kind} {string.Join(',', input.SkippedNames)} {string.Join(',', input.AcceptedContents)}";
}

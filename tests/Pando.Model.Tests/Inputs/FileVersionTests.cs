using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Tests.Inputs;

public class FileVersionTests
{
    private static readonly WorkspacePath Lockfile = new("deps.lock");

    private readonly FileVersion _version = new(Lockfile, "content"u8.ToArray());
    private int _parseCount;

    [Fact]
    public void The_file_is_parsed_once_for_all_slices()
    {
        _version.ReadSlice(Parse, AddPackage);
        var parts = _version.ReadSlice(Parse, AddPackage);

        Assert.Equal(1, _parseCount);
        Assert.Equal("parsed", Assert.Single(parts).Name);
    }

    [Fact]
    public void A_file_that_cannot_be_parsed_counts_as_a_whole()
    {
        _version.ReadSlice(FailToParse, AddPackage);
        var part = Assert.Single(_version.ReadSlice(FailToParse, AddPackage));

        Assert.Equal(1, _parseCount);
        Assert.Equal("deps.lock (all of it counts, since it is broken)", part.Name);
        Assert.Equal(Digest.Compute("content"), part.ValueHash);
    }

    [Fact]
    public void A_missing_file_has_no_parts() =>
        Assert.Empty(new FileVersion(Lockfile, content: null).ReadSlice(Parse, AddPackage));

    private static void AddPackage(string name, KeyParts parts) => parts.AddPlain(KeyPartKind.Package, name, "1.0");

    private string Parse(byte[] _)
    {
        _parseCount++;
        return "parsed";
    }

    private string FailToParse(byte[] _)
    {
        _parseCount++;
        throw new FormatException("it is broken");
    }
}

using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Model.Tests.Inputs;

public class KeyPartsTests
{
    [Fact]
    public void The_order_of_the_parts_changes_the_hash()
    {
        var first = new KeyPart(KeyPartKind.File, "a", Digest.Compute("1"));
        var second = new KeyPart(KeyPartKind.File, "b", Digest.Compute("2"));
        var hash = new KeyParts { first, second }.ComputeHash();

        Assert.Equal(hash, new KeyParts { first, second }.ComputeHash());
        Assert.NotEqual(hash, new KeyParts { second, first }.ComputeHash());
    }

    [Fact]
    public void Each_difference_prints_as_a_sentence_without_secrets()
    {
        var before = new KeyParts();
        before.AddSecret(KeyPartKind.Variable, "OLD", "secret");
        before.AddSecret(KeyPartKind.Definition, "command", "make");
        before.AddPlain(KeyPartKind.Tool, "node", "20");
        before.Add(KeyPartKind.File, "run.sh", Digest.Compute("x"));
        before.Add(KeyPartKind.File, "same.txt", Digest.Compute("x"));
        before.Add(KeyPartKind.File, "gone.txt", Digest.Compute("x"));

        var after = new KeyParts();
        after.AddSecret(KeyPartKind.Variable, "NEW", "secret");
        after.AddSecret(KeyPartKind.Definition, "command", "make all");
        after.AddPlain(KeyPartKind.Tool, "node", "22");
        after.Add(KeyPartKind.File, "run.sh", Digest.Compute("x"), "executable");
        after.Add(KeyPartKind.File, "same.txt", Digest.Compute("x"));
        after.AddPlain(KeyPartKind.Package, "left-pad", "1.0");

        string[] expected =
        [
            "variable NEW is now set",
            "the task's command changed",
            "tool node changed from 20 to 22",
            "file run.sh changed from plain to executable",
            "package left-pad was added (1.0)",
            "variable OLD is no longer set",
            "file gone.txt was removed",
        ];
        Assert.Equal(expected, KeyParts.Compare(before, after).Select(change => change.ToString()));
    }

    [Fact]
    public void A_part_with_details_is_explained_by_them()
    {
        var file = new KeyPart(KeyPartKind.File, "a", Digest.Compute("1"));
        var summary = new KeyPart(KeyPartKind.Dependency, "lib", Digest.Compute("2")) { GetDetails = () => [file] };

        Assert.Equal([file], new KeyParts { summary }.ExpandDetails());
    }
}

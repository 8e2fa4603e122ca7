using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Model.Tests.Inputs;

public class KeyPartsTests
{
    [Fact]
    public void The_order_of_the_parts_changes_the_hash()
    {
        var first = new KeyPart(PartKind.File, "a", Digest.Of("1"));
        var second = new KeyPart(PartKind.File, "b", Digest.Of("2"));
        var hash = new KeyParts { first, second }.Hash();

        Assert.Equal(hash, new KeyParts { first, second }.Hash());
        Assert.NotEqual(hash, new KeyParts { second, first }.Hash());
    }

    [Fact]
    public void Each_difference_prints_as_a_sentence_without_secrets()
    {
        var before = new KeyParts();
        before.AddSecret(PartKind.Variable, "OLD", "secret");
        before.AddSecret(PartKind.Definition, "command", "make");
        before.AddPlain(PartKind.Tool, "node", "20");
        before.Add(PartKind.File, "run.sh", Digest.Of("x"));
        before.Add(PartKind.File, "same.txt", Digest.Of("x"));
        before.Add(PartKind.File, "gone.txt", Digest.Of("x"));

        var after = new KeyParts();
        after.AddSecret(PartKind.Variable, "NEW", "secret");
        after.AddSecret(PartKind.Definition, "command", "make all");
        after.AddPlain(PartKind.Tool, "node", "22");
        after.Add(PartKind.File, "run.sh", Digest.Of("x"), "executable");
        after.Add(PartKind.File, "same.txt", Digest.Of("x"));
        after.AddPlain(PartKind.Package, "left-pad", "1.0");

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
        var file = new KeyPart(PartKind.File, "a", Digest.Of("1"));
        var summary = new KeyPart(PartKind.Dependency, "lib", Digest.Of("2")) { Details = () => [file] };

        Assert.Equal([file], new KeyParts { summary }.Detailed());
    }
}

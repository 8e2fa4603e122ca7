using Pando.Engine.Caching.Storage;
using static Pando.Engine.Tests.Caching.ObservedEntries;

namespace Pando.Engine.Tests.Caching;

public class EntrySlotTests
{
    [Fact]
    public void An_unobserved_entry_replaces_the_head()
    {
        var entry = CreateUnobserved();

        Assert.Equal([entry], EntrySlot.Arrange(entry, Create("a"), usesIndex: false));
    }

    [Fact]
    public void An_observed_entry_becomes_the_head_of_an_empty_slot_and_replaces_an_unobserved_one()
    {
        var entry = Create("a");
        foreach (var head in new[] { null, CreateUnobserved() })
        {
            var written = Assert.Single(EntrySlot.Arrange(entry, head, usesIndex: false));

            Assert.Equal((Slot, entry.Observation), (written.Key, written.Observation));
        }
    }

    [Fact]
    public void An_entry_that_saw_the_same_replaces_the_head_and_keeps_its_list()
    {
        var head = Create("a") with { PathSets = [CreatePaths("b")] };
        var entry = Create("a") with { Root = "/new" };

        var written = Assert.Single(EntrySlot.Arrange(entry, head, usesIndex: false));

        Assert.Equal((Slot, "/new"), (written.Key, written.Root));
        Assert.Equal(["b"], ListPaths(written));
    }

    [Fact]
    public void An_entry_that_saw_something_else_is_written_before_the_head_that_lists_it()
    {
        var head = Create("a");
        var entry = Create("b");

        var written = EntrySlot.Arrange(entry, head, usesIndex: false);

        Assert.Equal([EntrySlot.GetKey(Slot, entry.Observation!.Hash), Slot], written.Select(each => each.Key));
        Assert.Equal([entry.Observation, head.Observation], written.Select(each => each.Observation));
        Assert.Equal(["b"], ListPaths(written[1]));
    }

    [Fact]
    public void An_index_stands_for_no_run()
    {
        var written = EntrySlot.Arrange(Create("a"), head: null, usesIndex: true);

        Assert.Equal([false, true], written.Select(each => each.IsIndex));
        Assert.Equal((Slot, null), (written[1].Key, written[1].Observation));
        Assert.Empty(written[1].Blobs);
    }

    [Fact]
    public void The_head_is_not_written_again_for_other_contents_of_its_newest_paths()
    {
        var first = EntrySlot.Arrange(Create("a", "one"), head: null, usesIndex: true);

        var written = Assert.Single(EntrySlot.Arrange(Create("a", "two"), first[1], usesIndex: true));

        Assert.DoesNotContain(written.Key, first.Select(each => each.Key));
    }

    [Theory]
    [InlineData("a b c a", "a c b")]
    [InlineData("a b c d e f g h i", "i h g f e d c b")]
    public void The_head_lists_the_eight_newest_sets_once_each(string stored, string listed)
    {
        CacheEntry? head = null;
        foreach (var path in stored.Split(' '))
            head = EntrySlot.Arrange(Create(path), head, usesIndex: true)[^1];

        Assert.Equal(listed.Split(' '), ListPaths(head!));
    }
}

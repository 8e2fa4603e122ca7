using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// Works out what follows from the changes that a task made in the workspace, beyond its declared outputs. Most become
/// outputs. Where the task built on what was there before, that is an input as well.
/// </summary>
internal sealed class WriteAnalysis(Checkout checkout, TaskOutputs outputs, GeneratedPaths generated)
{
    /// <summary>The undeclared outputs, with each folder that the task created.</summary>
    public List<OutputFile> Outputs { get; } = [];

    public List<ObservedInput> Inputs { get; } = [];

    /// <summary>Every path that the task changed. Nothing more is to be concluded about these.</summary>
    public HashSet<WorkspacePath> ChangedPaths { get; } = [];

    /// <summary>Why the run must not be stored, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>Whether a build tool was left all its earlier outputs.</summary>
    public bool BuildsOnLastRun { get; init; }

    public void Analyze(List<UsedPath> paths)
    {
        foreach (var used in paths)
        {
            if (!used.WasChanged)
                continue;

            ChangedPaths.Add(used.Path);
            if (!outputs.IsOutput(used.Path) && !outputs.Exclusions.IsExcludedOutput(used.Path))
                AddChange(used);
        }

        KeepEarlierOutputs(paths);

        // Any output may now hold the only copy of what the task used up, so none may be deleted.
        if (paths.Exists(used => used.WasChanged && !outputs.IsOutput(used.Path) && IsConsumed(used)))
        {
            for (var i = 0; i < Outputs.Count; i++)
                Outputs[i] = Outputs[i] with { Traits = Outputs[i].Traits | OutputTraits.Preexisting };
        }
    }

    private void AddChange(UsedPath used)
    {
        var isInput = !outputs.Exclusions.IsExcludedInput(used.Path);
        if (isInput && IsConsumed(used))
            RefuseToStore($"it moved or deleted {used.Path} after reading it", used.Path);
        else if (used.After.Kind == FileKind.Folder)
            AddFolder(used.Path);
        else if (used.After.Kind is not (FileKind.Missing or FileKind.Special))
            AddWrittenFile(used, isInput);
        else if (isInput && !used.After.Exists && outputs.FindRecorded(used.Path) is null)
            AddDeletedPath(used);
    }

    /// <summary>
    /// Whether the task used up something that was not its own, so that it could not run the same way again.
    /// </summary>
    private bool IsConsumed(UsedPath used)
    {
        if (!used.Before.Exists || !used.DidFirst(PathUses.Read) || outputs.FindRecorded(used.Path) is not null)
            return false;

        // To delete a folder, a program opens and lists it. Moving it takes no listing.
        if (used.Before.Kind == FileKind.Folder)
            return used.DidFirst(PathUses.Removed) && !used.Has(PathUses.Listed);
        return !used.After.Exists;
    }

    /// <summary>A hit deletes no file of someone else's, so the task hits only while the path stays absent.</summary>
    private void AddDeletedPath(UsedPath used) =>
        Inputs.Add(new ObservedInput(InputPlace.Workspace, used.Path.Value, InputKind.Absent));

    /// <summary>A hit makes the folders above the declared outputs anyway.</summary>
    private void AddFolder(WorkspacePath folder)
    {
        Glob[] declared = [.. outputs.Declared.Includes, .. outputs.Tool?.WritableArea.Includes ?? []];
        if (!Array.Exists(declared, glob => glob.Start != folder && folder.Contains(glob.Start)))
            Outputs.Add(Describe(folder, OutputTraits.Observed));
    }

    private void AddWrittenFile(UsedPath used, bool isInput)
    {
        // What is only appended to is a log. The task does not depend on it, and other tasks may share it.
        var isLog = used.DidFirst(PathUses.Appended) && !used.Has(PathUses.Read);
        var buildsOnContent = used.DidFirst(PathUses.Read | PathUses.Updated | PathUses.Appended);
        if (isLog || (buildsOnContent && !isInput))
        {
            if (!used.Before.Exists || (isLog && IsFromEarlierRun(used.Path)))
                Outputs.Add(Describe(used.Path, OutputTraits.Observed | OutputTraits.KeptIfPresent));
            return;
        }

        if (generated.FindLastWriter(used.Path) is { } writer && writer != outputs.Task)
            RefuseToStore($"{writer} wrote {used.Path} at the same time", used.Path);

        if (buildsOnContent && used.Before.IsFile && used.After.IsFile)
        {
            AddRewrittenFile(used);
            return;
        }

        var traits = OutputTraits.Observed;
        var looksFirst = buildsOnContent || (used.DidFirst(PathUses.Checked) && !used.DidFirst(PathUses.Removed));
        if (looksFirst && isInput)
            traits |= OutputTraits.LookedFor;

        // A task may patch an installed package, which must not be left without that file.
        var isNeededByOthers = !checkout.Sources.IsIgnored(used.Path) || FileListing.IsInInstalledPackage(used.Path);
        if (used.Before.Exists && !IsFromEarlierRun(used.Path) && isNeededByOthers)
            traits |= OutputTraits.Preexisting;
        Outputs.Add(Describe(used.Path, traits));
    }

    private void AddRewrittenFile(UsedPath used)
    {
        var traits = OutputTraits.Observed | OutputTraits.LookedFor | OutputTraits.Rewritten;

        // If someone has edited the file since an earlier run made it, it may now hold their work.
        var isEdited = outputs.FindRecorded(used.Path)?.Digest != used.Seen.ContentBefore;
        if (isEdited || !IsFromEarlierRun(used.Path))
            traits |= OutputTraits.Preexisting;

        var output = Describe(used.Path, traits);
        var isSame = output.Digest == used.Seen.ContentBefore && used.Before.Kind == used.After.Kind;
        var isTracked = checkout.Sources.Listing.IsTracked(used.Path);
        if (isTracked && !isSame)
            RefuseToStore($"it changed {used.Path}, which it had read and which git tracks", used.Path);
        if (isTracked)
        {
            Inputs.Add(new ObservedInput(InputPlace.Workspace, used.Path.Value, InputKind.File));
            return;
        }

        Outputs.Add(output);
        Digest[] contents = isSame ? [output.Digest] : [used.Seen.ContentBefore, output.Digest];
        Inputs.Add(
            new ObservedInput(InputPlace.Workspace, used.Path.Value, InputKind.Rewritten)
            {
                AcceptedContents = contents,
            }
        );
    }

    /// <summary>
    /// A tool that finds its earlier work may skip writing some of it again. If the task used any of that work, what it
    /// left alone is still its output. Otherwise only the folders are, which it did not have to create this time.
    /// </summary>
    private void KeepEarlierOutputs(List<UsedPath> paths)
    {
        var earlierOutputs = (outputs.LastRecord?.Outputs ?? []).Where(output => output.IsObserved).ToList();
        if (earlierOutputs.Count == 0)
            return;

        var reusedPaths = paths
            .Where(used => used.Before.IsFile && !used.WasChanged)
            .Select(used => used.Path)
            .ToHashSet();
        var isIncremental =
            BuildsOnLastRun
            || Outputs.Exists(output => output.Traits.HasFlag(OutputTraits.Rewritten))
            || earlierOutputs.Exists(output => reusedPaths.Contains(output.Path));
        var foldersInUse = Outputs.SelectMany(output => output.Path.Parent.SelfAndAncestors()).ToHashSet();
        foreach (var earlier in earlierOutputs)
        {
            if (ChangedPaths.Contains(earlier.Path) || reusedPaths.Contains(earlier.Path))
                continue;

            var isWanted = isIncremental || foldersInUse.Contains(earlier.Path);
            if (
                isWanted
                && outputs.MayBeObservedOutput(earlier.Path)
                && earlier.Matches(checkout.Digests.GetState(earlier.Path))
            )
            {
                Outputs.Add(Describe(earlier.Path, earlier.Traits & ~OutputTraits.Rewritten));
            }
        }
    }

    private bool IsFromEarlierRun(WorkspacePath path) =>
        outputs.FindRecorded(path) is { } earlier && !earlier.Traits.HasFlag(OutputTraits.Preexisting);

    private OutputFile Describe(WorkspacePath path, OutputTraits traits)
    {
        var (stamp, digest) = checkout.Digests.GetState(path);
        if (!stamp.Exists)
            Problem ??= $"{path} was deleted just after it ran";

        var link = stamp.Kind == FileKind.Link ? checkout.Root.ReadLinkTarget(path) : null;
        return new OutputFile(path, stamp.Kind, digest, stamp.Permissions, stamp.Size, link, traits);
    }

    private void RefuseToStore(string reason, WorkspacePath path) =>
        Problem ??=
            $"{reason}. If that file does not matter, add '{outputs.Exclusions.FormatPattern(path)}' to its outputs";
}

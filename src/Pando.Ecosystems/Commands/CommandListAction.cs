using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>Several commands, in turn. Arguments after <c>--</c> go to the last.</summary>
internal sealed class CommandListAction(
    IReadOnlyList<ConfigNode> commands,
    Func<ConfigNode, CommandAction> single,
    Checkout checkout
) : TaskAction
{
    private readonly List<(ConfigNode Node, CommandAction Action)> _steps =
    [
        .. commands.Select(command =>
            (
                command,
                single(
                    command is ScalarNode
                        ? command
                        : ListNode.Of(command.Place, [command["program"]!.Text!, .. command["arguments"]?.Texts ?? []])
                )
            )
        ),
    ];

    public override IEnumerable<string> Programs => _steps.SelectMany(step => step.Action.Programs);

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        _steps.Count == 1
            ? _steps[0].Action.GetArguments(call)
            : Shell.Argv(
                string.Join(" && ", _steps.Select((step, i) => Shell.Show(step.Action.GetArguments(CallOf(i, call)))))
            );

    public override CommandPaths FindPaths(WorkspacePath project, WorkspacePath folder)
    {
        var paths = new ScriptPaths(checkout, project);
        foreach (var (node, action) in _steps)
            action.AddPaths(paths, checkout.Root.ResolveFolder(folder, node["cwd"]?.Text ?? "."));
        return paths.ToCommandPaths();
    }

    public override IEnumerable<string> GetOperands(TaskCall call) =>
        _steps.SelectMany(
            (step, index) =>
            {
                var folder = step.Node["cwd"]?.Text ?? ".";
                return step.Action.GetOperands(CallOf(index, call)).Select(word => CommandWords.Under(folder, word));
            }
        );

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(PartKind.Definition, "list of commands", commands.SelectMany(command => command.Flatten()));
        for (var i = 0; i < _steps.Count; i++)
            _steps[i].Action.AddToKey(CallOf(i, call), key);
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => new(Run(call, context)));

    private int Run(TaskCall call, ActionContext output)
    {
        using var forced = CancellationTokenSource.CreateLinkedTokenSource(output.Cancellation);
        var (turn, detached, failure) = (new Lock(), new List<Thread>(), 0);
        void Write(ReadOnlySpan<byte> bytes)
        {
            lock (turn)
                output.Write(bytes);
        }

        void RunStep(int index)
        {
            var (node, action) = _steps[index];
            var onFailure = node["onFailure"]?.Text;
            var own = OutputOf(node, output with { Write = Write, Cancellation = forced.Token });
            var exitCode = own.Perform(action.CreateWork(CallOf(index, call))).ExitCode;
            while (exitCode != 0 && onFailure == "restart" && !forced.Token.WaitHandle.WaitOne(100))
                exitCode = own.Perform(action.CreateWork(CallOf(index, call))).ExitCode;
            if (exitCode != 0 && onFailure != "ignore")
                Interlocked.CompareExchange(ref failure, exitCode, 0);
            if (exitCode != 0 && onFailure == "forceExit")
                forced.Cancel();
        }

        foreach (
            var index in Enumerable
                .Range(0, _steps.Count)
                .TakeWhile(_ => Volatile.Read(ref failure) == 0 && !forced.IsCancellationRequested)
        )
        {
            if (_steps[index].Node["detach"]?.Flag == true)
                detached.Add(Threads.Start(() => RunStep(index)));
            else
                RunStep(index);
        }

        detached.ForEach(thread => thread.Join());
        return failure;
    }

    private static ActionContext OutputOf(ConfigNode step, ActionContext shared)
    {
        if (step["quiet"]?.Flag == true)
            return shared with { Write = _ => { }, LateOutput = LateOutput.Brief };

        // What a detached command leaves running is meant to stay, so waiting for it would only cost time.
        if (step["detach"]?.Flag == true)
            return shared with { LateOutput = shared.LateOutput with { Limit = LateOutput.Brief.Limit } };
        return shared;
    }

    private TaskCall CallOf(int index, TaskCall call)
    {
        var node = _steps[index].Node;
        var root = checkout.Root;
        return call.With((node["environment"]?.Entries ?? []).Select(entry => (entry.Key, entry.Value.Text))) with
        {
            Folder = root.Absolute(root.ResolveFolder(root.Relative(call.Folder), node["cwd"]?.Text ?? ".")),
            Arguments = index == _steps.Count - 1 ? call.Arguments : [],
        };
    }
}

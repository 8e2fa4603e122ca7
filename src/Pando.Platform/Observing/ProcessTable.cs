namespace Pando.Platform.Observing;

/// <summary>
/// Knows the role of each process under one filter, and the folder that a tool started it from. It is not thread-safe.
/// </summary>
internal sealed class ProcessTable(IProcessRoles roles)
{
    private readonly Dictionary<int, Process> _byThread = [];

    /// <summary>Finds the process of a thread.</summary>
    /// <param name="thread">The thread's id.</param>
    /// <param name="mayBeNew">
    /// Whether its call is one that starts a program, so that its id may be a reused one.
    /// </param>
    public Process Find(int thread, bool mayBeNew = false)
    {
        var known = _byThread.GetValueOrDefault(thread);
        if (known is not null && !mayBeNew)
            return known;

        var (id, parentId) = new CallingThread(thread).ReadFamily();
        if (known is not null && known.Id == id && known.ParentId == parentId)
            return known;

        var process = id == thread || id == 0 ? CreateProcess(thread, parentId) : Find(id);
        _byThread[thread] = process;
        return process;
    }

    /// <summary>Gives a process the role of the program that it is about to run.</summary>
    public void OnRun(Process process, CallingThread thread, long arguments)
    {
        if (process.MayBeTool)
            process.Role = roles.GetRole(thread.ReadArguments(arguments), process.IsFirst);
    }

    private Process CreateProcess(int id, int parentId)
    {
        // An orphan's parent lies outside the filter, and that chain of parents ends at the first process of all.
        if (id == Environment.ProcessId || parentId == 0)
            return new Process(id, parentId, MayBeTool: false, Origin: null) { Role = ProcessRole.Task };
        if (parentId == Environment.ProcessId)
            return new Process(id, parentId, MayBeTool: true, Origin: null) { Role = ProcessRole.Tool };

        // Until it has made a call, a child is still in the folder that its parent was in.
        var parent = Find(parentId);
        var isChildOfTool = parent.Role == ProcessRole.Tool;
        var origin = isChildOfTool ? new CallingThread(id).ReadDescriptor(CallingThread.WorkingFolder) : parent.Origin;
        return new Process(id, parentId, isChildOfTool, origin) { Role = parent.Role };
    }

    /// <param name="Id">Its id.</param>
    /// <param name="ParentId">The id of its parent, when it was first seen.</param>
    /// <param name="MayBeTool">Whether pando or a tool started it.</param>
    /// <param name="Origin">
    /// The folder that a tool was in when it started this process or its ancestor, if known.
    /// </param>
    internal sealed record Process(int Id, int ParentId, bool MayBeTool, string? Origin)
    {
        public required ProcessRole Role { get; set; }

        public bool IsFirst => ParentId == Environment.ProcessId;
    }
}

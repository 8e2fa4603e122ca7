namespace Pando.Platform.Processes;

/// <summary>How a child process is connected to pando.</summary>
[Flags]
internal enum StreamRouting
{
    /// <summary>Its input is empty, and its errors share one pipe with its output.</summary>
    Default = 0,

    /// <summary>Its input is a pipe that pando writes to.</summary>
    Input = 1,

    /// <summary>Its errors have a pipe of their own.</summary>
    SeparateErrors = 2,

    /// <summary>It and its descendants are ended if pando is interrupted or killed.</summary>
    Supervised = 4,

    /// <summary>It reads pando's own input, and so stays in the terminal's foreground with pando.</summary>
    Keyboard = 8,

    /// <summary>It writes straight to pando's own output and errors.</summary>
    Terminal = 16,
}

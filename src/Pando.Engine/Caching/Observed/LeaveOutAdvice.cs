using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Observed;

/// <summary>Tells the user how to leave out an observed input that keeps changing.</summary>
internal static class LeaveOutAdvice
{
    /// <summary>Returns a sentence without its full stop.</summary>
    public static string ForInput(ObservedInput input, TaskOutputs outputs)
    {
        var pattern = input.Place switch
        {
            InputPlace.Workspace => outputs.Exclusions.FormatPattern(new WorkspacePath(input.Path)),
            InputPlace.Home => $"!~/{input.Path}",
            InputPlace.Machine => $"!/{input.Path}",
            _ => $"!/**/{input.Path}",
        };
        return $"If {input.Name} is only a cache or a timestamp, add '{pattern}' to the task's inputs";
    }
}

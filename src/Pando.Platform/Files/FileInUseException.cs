namespace Pando.Platform.Files;

/// <summary>Windows will not replace or delete a file, because a program has it open or runs from it.</summary>
internal sealed class FileInUseException(string path, Exception cause)
    : IOException($"{path} is in use, or may not be changed. Stop the program that uses it, and try again.", cause);

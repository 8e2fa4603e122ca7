using System.CommandLine;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Flags;

/// <summary>A file that a flag tells a command to write.</summary>
internal sealed record OutputFileFlag(string File)
{
    /// <summary>A link, a pipe or a device is written to, and never replaced.</summary>
    private bool IsPlain => FileStamp.Of(File).Kind is not (FileKind.Link or FileKind.Special);

    /// <summary>Finds out now that the file cannot be written, and not after a long run. Null if the flag is not given.</summary>
    public static OutputFileFlag? Of(ParseResult flags, Option<string?> flag)
    {
        if (flags.GetValue(flag) is not { } given)
            return null;
        var destination = new OutputFileFlag(given == "" ? Environment.CurrentDirectory : Path.GetFullPath(given));
        try
        {
            if (Directory.Exists(destination.File))
                throw new IOException("it is a folder.");
            if (destination.IsPlain)
            {
                Disk.CreateFolder(Path.GetDirectoryName(destination.File)!);
                new FileStream(
                    Disk.TemporaryName(destination.File),
                    FileMode.CreateNew,
                    FileAccess.Write,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose
                ).Dispose();
            }

            return destination;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw new UsageException($"{flag.Name} cannot write {destination.File}: {error.Message}");
        }
    }

    public void WriteJson(Action<System.Text.Json.Utf8JsonWriter> write) =>
        Write(stream => Screen.WriteJson(stream, write));

    public void WriteText(string text) => Write(stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));

    private void Write(Action<Stream> write)
    {
        if (IsPlain)
        {
            Disk.WriteAtomically(File, write);
            return;
        }

        using var stream = new FileStream(File, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        write(stream);
    }
}

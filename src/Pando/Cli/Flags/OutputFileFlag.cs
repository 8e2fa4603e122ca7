using System.CommandLine;
using System.Text;
using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Flags;

/// <summary>A file that a flag tells a command to write.</summary>
internal sealed record OutputFileFlag(string File)
{
    /// <summary>A link, a pipe or a device is written to, and never replaced.</summary>
    private bool CanBeReplaced => FileStamp.Read(File).Kind is not (FileKind.Link or FileKind.Special);

    /// <summary>
    /// The file that the flag names, or null if it is not given. A file that cannot be written is an error now, and not
    /// after a long run.
    /// </summary>
    public static OutputFileFlag? Read(ParseResult flags, Option<string?> flag)
    {
        var given = flags.GetValue(flag);
        if (given is null)
            return null;

        var destination = new OutputFileFlag(FlagValues.GetFullPath(given));
        try
        {
            destination.CheckWritable();
            return destination;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw new UsageException($"{flag.Name} cannot write {destination.File}: {error.Message}");
        }
    }

    public void WriteJson(Action<Utf8JsonWriter> write) => Write(stream => Screen.WriteJson(stream, write));

    public void WriteText(string text) => Write(stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    private void CheckWritable()
    {
        if (Directory.Exists(File))
            throw new IOException("it is a folder.");
        if (!CanBeReplaced)
            return;

        Disk.CreateFolder(Path.GetDirectoryName(File)!);

        // The write will go through a temporary file beside this one, so create such a file, and delete it at once.
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.None,
            BufferSize = 0,
            Options = FileOptions.DeleteOnClose,
        };
        using var trial = new FileStream(Disk.CreateTemporaryPath(File), options);
    }

    private void Write(Action<Stream> write)
    {
        if (CanBeReplaced)
        {
            Disk.WriteAtomically(File, write);
            return;
        }

        using var stream = new FileStream(File, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
        write(stream);
    }
}

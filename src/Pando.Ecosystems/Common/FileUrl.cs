namespace Pando.Ecosystems.Common;

/// <summary>Reads the path of a <c>file:</c> URL.</summary>
internal static class FileUrl
{
    /// <summary>On Windows, turns the <c>/C:/repo</c> of <c>file:///C:/repo</c> into <c>C:/repo</c>.</summary>
    public static string TrimSlashesBeforeDrive(string path) =>
        OperatingSystem.IsWindows() && path.TrimStart('/') is [_, ':', ..] fromDrive ? fromDrive : path;
}

namespace Pando.Platform.Files;

/// <summary>One name in the listing of a folder.</summary>
internal readonly record struct FolderEntry(string Name, bool IsFolder);

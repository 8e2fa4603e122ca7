namespace Pando.Platform;

/// <summary>The kind of a message for the user, which decides how it is shown.</summary>
internal enum NoticeKind
{
    Error,
    Warning,
    Progress,
    Debug,
}

namespace Pando.Platform.Files;

/// <summary>The wildcards that a pattern may use. Each tool whose patterns pando reads has its own set.</summary>
internal enum WildcardSyntax
{
    /// <summary><c>*</c>, <c>?</c> and <c>[a-z]</c>.</summary>
    Shell,

    /// <summary>Like <see cref="Shell"/>, and a backslash makes the next character literal.</summary>
    Git,

    /// <summary><c>*</c> and <c>?</c> only.</summary>
    Simple,

    /// <summary><c>*</c> and <c>?</c> only, ignoring case.</summary>
    SimpleAnyCase,
}

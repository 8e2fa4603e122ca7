using System.CommandLine;
using Pando.Cli;
using Pando.Platform;

namespace Pando.Tests.Cli;

/// <summary>Parses command lines that a test gives as one text.</summary>
internal static class CommandLines
{
    /// <summary>One tree serves all tests: the static flags remember each tree, which makes parsing slower.</summary>
    public static CommandTree Tree { get; } = new();

    /// <param name="line">What follows <c>pando</c>, with one space between the arguments.</param>
    public static ParseResult Parse(string line) => Tree.Parse(line.Split(' '));

    public static string CatchError(Func<object?> read) => Assert.Throws<UsageException>(read).Message;
}

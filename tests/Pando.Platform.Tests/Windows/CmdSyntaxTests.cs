using System.Text;
using Pando.Platform.Windows;

namespace Pando.Platform.Tests.Windows;

public class CmdSyntaxTests
{
    [Theory]
    [InlineData("--fix", "--fix")]
    [InlineData("a & %b%", """^"a ^& ^%^b^%^" """)]
    [InlineData("""a\"b""", """^"a\\\^"b^" """)]
    [InlineData(@"a b\", """^"a b\\^" """)]
    public void A_word_is_quoted_for_both_cmd_and_the_program(string word, string expected) =>
        Assert.Equal(expected.TrimEnd(), CmdSyntax.JoinForCmd([word]));

    [Fact]
    public void A_program_that_is_started_directly_gets_any_arguments() =>
        Assert.All(GenerateArguments(), words => Assert.Equal(words, Split(CmdSyntax.JoinForProgram(words))));

    [Fact]
    public void Any_arguments_survive_cmd_and_a_batch_file_that_passes_them_on() =>
        Assert.All(GenerateArguments(), words =>
        {
            var readOnce = ReadAsCmd(CmdSyntax.JoinForCmd(words));

            Assert.Equal(readOnce, ReadAsCmd(readOnce));
            Assert.Equal(words, Split(readOnce));
        });

    [Theory]
    [InlineData("tsc", "tsc|")]
    [InlineData(" vite  build \"a & b\" ", "vite|build \"a & b\"")]
    [InlineData("jest ^\"50^%^\"", "jest|\"50%\"")]
    [InlineData("tsc && vite", null)]
    [InlineData("tsc > log", null)]
    [InlineData("tsc \"%OUT%\"", null)]
    [InlineData("tsc\nvite", null)]
    [InlineData("Copy a b", null)]
    [InlineData("tools/tsc", null)]
    public void Only_a_command_that_just_starts_a_program_is_simple(string script, string? expected)
    {
        var command = CmdSyntax.ReadSimpleCommand(script);

        Assert.Equal(expected, command is { } found ? $"{found.Program}|{found.Arguments}" : null);
    }

    private static IEnumerable<string[]> GenerateArguments()
    {
        var random = new Random(Seed: 1);
        string CreateWord() => random.GetString("ab \t\"\\^&|<>()%!=:", random.Next(7));
        for (var i = 0; i < 20_000; i++)
            yield return [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => CreateWord())];
    }

    /// <summary>Removes carets as cmd.exe does, and fails on an operator that it would act on.</summary>
    private static string ReadAsCmd(string line)
    {
        var text = new StringBuilder();
        var isQuoted = false;
        for (var i = 0; i < line.Length; i++)
        {
            isQuoted ^= line[i] == '"';
            Assert.True(isQuoted || !"&|<>()".Contains(line[i]), line);
            text.Append(line[i] == '^' && !isQuoted ? line[++i] : line[i]);
        }

        return text.ToString();
    }

    /// <summary>
    /// Splits a line by the rules of Microsoft's C runtime. Runtimes disagree on "", so it must not occur.
    /// </summary>
    private static string[] Split(string line)
    {
        var words = new List<string>();
        StringBuilder? word = null;
        var isQuoted = false;
        for (var i = 0; i < line.Length; i++)
        {
            if (line[i] is ' ' or '\t' && !isQuoted)
            {
                words.AddRange(word is null ? [] : [word.ToString()]);
                word = null;
                continue;
            }

            word ??= new();
            var backslashes = line[i..].TakeWhile(character => character == '\\').Count();
            if (line.ElementAtOrDefault(i + backslashes) != '"')
            {
                word.Append(line[i]);
                continue;
            }

            i += backslashes;
            word.Append('\\', backslashes / 2).Append('"', backslashes % 2);
            Assert.False(backslashes % 2 == 0 && isQuoted && line.ElementAtOrDefault(i + 1) == '"', line);
            isQuoted ^= backslashes % 2 == 0;
        }

        return [.. words, .. word is null ? (string[])[] : [word.ToString()]];
    }
}

using System.Text;

namespace Pando.EndToEnd.BadInput;

/// <summary>Damages each sort of file that pando parses, in seeded ways. Any answer will do, but for a crash.</summary>
public class MutationProperty
{
    [Fact]
    public void No_damaged_file_of_a_workspace_crashes_a_command()
    {
        using var repo = new Repo(FileEncodingTests.Files);
        var random = new Random(12);
        var crashes = new List<string>();
        foreach (var file in repo.Git("ls-files", "-z").Split('\0').Where(file => file is not ("" or ".gitignore")))
        {
            var original = File.ReadAllBytes(repo.PathOf(file));
            var reading = FileEncodingTests.Commands.FirstOrDefault(command =>
                command.Split(' ', '/').Contains(file.Split('/')[0])
            ) ?? (file == "VERSION" ? "release" : null);
            for (var round = 0; round < 14 * TestEffort.Factor; round++)
            {
                var damaged = Mutations.Mutate(original, random);
                File.WriteAllBytes(repo.PathOf(file), damaged);
                var command = reading ?? (round % 4 == 0 ? "rules" : "run again --affected --dry-run");
                var outcome = repo.Pando([.. command.Split(' '), "--verbose"]);
                if (outcome.ExitCode > 2 || outcome.Err.Contains("has a bug"))
                    crashes.Add($"{command} with {file}: {Encoding.UTF8.GetString(damaged)}\n{outcome.Err}");
            }

            File.WriteAllBytes(repo.PathOf(file), original);
        }

        Assert.True(crashes.Count == 0, string.Join("\n\n", crashes));
    }
}

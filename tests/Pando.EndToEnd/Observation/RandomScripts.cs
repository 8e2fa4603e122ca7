using CsCheck;

namespace Pando.EndToEnd.Observation;

/// <summary>
/// Makes the scripts and the edits of <see cref="ObservedCleanRunProperty"/>. The user's files are in the folders
/// named <c>src</c>, and every other file that a task touches has <c>made</c> in its path. Git ignores <c>*.local</c>.
/// </summary>
internal sealed class RandomScripts(uint seed, string[] projects)
{
    private static readonly string[] SourceNames = ["a", "b", "c.local", "sub/d", "link"];

    private readonly PCG _random = new(11, seed);

    /// <summary>Counts the outputs, so that no two steps write the same one.</summary>
    private int _outputCount;

    public int Below(int limit) => (int)_random.Next((uint)limit);

    /// <summary>A script that prints what it sees, and whose outputs hold that too.</summary>
    public string CreateTask(string project, string[] dependencies)
    {
        List<string> steps = ["seen=", "see() { seen=\"$seen $(\"$@\" 2> /dev/null || echo none)\"; }"];
        steps.AddRange(dependencies.Select(dependency => $"see cat ../{dependency}/made.local"));
        for (var count = 3 + Below(4); count > 0; count--)
        {
            steps.Add(CreateRead());
            steps.Add(CreateWrite(project));
        }

        return string.Join('\n', [.. steps, "echo $seen > made.local", "echo $seen"]);
    }

    /// <summary>What a user might do between two runs, at the root.</summary>
    public string CreateEdit()
    {
        var file = PickSource();
        var another = PickSource();
        var prepare = $"mkdir -p $(dirname {file}); rm -f {file}";
        return Below(12) switch
        {
            0 or 1 or 2 => $"{prepare}; echo {Below(2)} > {file}",
            3 => $"{prepare}; echo {Below(2)} > {file}; touch -d 2001-01-01 {file}",
            4 => $"rm -rf {file} {PickFolder()}/sub",
            5 => $"[ ! -f {file} ] || chmod {Pick("644", "755")} {file}",
            6 => $"mkdir -p $(dirname {file}); [ ! -e {another} ] || mv {another} {file} || true",
            7 => $"ln -sfn {Pick("a", "c.local", "sub/d", "missing")} {PickFolder()}/link",
            8 => $"ln -sfn {PickFolder()} alias.local",
            9 => "git checkout -q -- '*src/*'; git clean -qfd -- '*src/*'",
            10 => $"rm -rf {Pick(projects)}/made* made*{Below(10)}*",
            _ => $"find . -name .pando -prune -o -name 'made*{Below(10)}*' -prune -exec rm -r {{}} +",
        };
    }

    private string CreateRead()
    {
        var file = Below(5) == 0 ? $"../alias.local/{Pick(SourceNames)}" : $"../{PickSource()}";
        return Below(7) switch
        {
            0 or 1 => $"see cat {file}",
            2 => $"see test {Pick("-e", "-x", "-L")} {file}",
            3 => $"see ls ../{PickFolder()}{Pick("", "/sub")}",
            4 => $"see readlink {file}",
            5 => $"see cat ../{PickFolder()}/*",
            _ => $"if grep -qs 1 {file}; then see cat ../{PickSource()}; fi",
        };
    }

    private string CreateWrite(string project)
    {
        var stem = $"{Pick("", "../")}made-{project}{_outputCount++}";
        var path = stem + Pick("", ".local");

        // pando keeps a file that a task looked for unless git ignores it, and mv and ln look before they write.
        var ignored = $"{stem}.local";
        const string Varying = "$(echo $seen | cksum | cut -c2)";
        return Below(9) switch
        {
            0 => $"echo $seen > {path}",
            1 => $"if grep -qs 1 ../{PickSource()}; then echo $seen > {path}; fi",
            2 => $"mkdir -p {path}/{Varying}; echo $seen > {path}/{Varying}/file",
            3 => $"echo $seen > {stem}.tmp; mv {stem}.tmp {ignored}",
            4 => $"mkdir {stem}.tmp; echo $seen > {stem}.tmp/{Varying}; rm -rf {ignored}; mv {stem}.tmp {ignored}",
            5 => $"echo $seen > {path}; see cat {path}; rm {path}",
            6 => $"mkdir -p {ignored}/real; ln -sfn real {ignored}/link; echo $seen > {ignored}/link/{Varying}",
            7 => $"[ -e {ignored} ] || echo $seen > {ignored}",
            _ => $"rm -rf {path}; mkdir {path}; echo $seen > {path}/{Varying}; see ls {path}",
        };
    }

    private string PickFolder() => Below(2) == 0 ? "src" : $"{Pick(projects)}/src";

    private string PickSource() => $"{PickFolder()}/{Pick(SourceNames)}";

    private string Pick(params string[] choices) => choices[Below(choices.Length)];
}

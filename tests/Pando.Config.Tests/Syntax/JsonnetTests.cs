using Pando.Config.Syntax;
using Pando.Model.Configuration;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Syntax;

public class JsonnetTests
{
    [Fact]
    public void Imports_are_found_without_evaluating_the_program()
    {
        using var workspace = TemporaryWorkspace.Create("-- lib/a.libsonnet --\nimportstr \"b.txt\"");
        var main = new SourceFile("main", "import /* shared */ 'lib/a.libsonnet'");
        static SourceFile ReadSource(string path) => new(path, File.ReadAllText(path));

        var options = new JsonnetOptions(Libraries: [], Blaze: null);
        var program = JsonnetProgram.Load(main, file: null, options, ReadSource, workspace.Folder);

        Assert.Contains(Path.Join(workspace.Folder, "lib", "a.libsonnet"), program.ImportCandidates);
        Assert.Contains(Path.Join(workspace.Folder, "lib", "b.txt"), program.ImportCandidates);
    }

    [Fact]
    public void Each_value_is_located_where_the_program_spells_its_key()
    {
        var main = new SourceFile("main", "{\nname: 'x',\nsubtasks: 1,\ntasks+: lib + {\nname: 'y' } }");
        var library = new SourceFile("lib", "{\nbuild: 'make' }");
        var result = ParseYaml("{name: x, tasks: {name: y, build: make, computed: 1}}");

        var tasks = new JsonnetLocator([main, library]).AssignLocations(result)["tasks"]!;

        Assert.Equal(["main:5", "lib:2", "main:4"], tasks.Entries.Select(entry => entry.Value.Location.ToString()));
    }
}

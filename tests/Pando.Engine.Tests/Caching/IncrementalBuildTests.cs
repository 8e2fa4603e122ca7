using Pando.Engine.Caching;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

/// <summary>Tests of a tool that tracks its own outputs and compares timestamps, as MSBuild does.</summary>
public sealed class IncrementalBuildTests : IDisposable
{
    private const string Output = "lib/dist/out.txt";
    private const string Bookkeeping = "lib/dist/state.cache";

    private static readonly DateTime BuildTime = new(2020, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly CachedRepo _repo = new();
    private bool _hasFoundOldOutput;

    public IncrementalBuildTests()
    {
        _repo.Write("pando.yaml", "");
        _repo.Write("lib/settings.json", "{}");
        _repo.Adjust = project => project with { GetTasks = () => [new TaskDefinition("build", new ToolAction())] };
        _repo.OnBuild(() =>
        {
            _hasFoundOldOutput = _repo.Read(Output) is not null;
            WriteAt(Output, $"built from {_repo.Read("lib/a.txt")}", BuildTime);
            WriteAt(Bookkeeping, _repo.Root, BuildTime);
        });
    }

    public void Dispose() => _repo.Dispose();

    [Theory]
    [InlineData("lib/a.txt", 1, true)]
    [InlineData("lib/a.txt", 0, false)]
    [InlineData("lib/a.txt", -1, false)]
    [InlineData("lib/added.txt", 1, false)]
    [InlineData("lib/settings.json", 1, false)]
    public void Old_outputs_stay_only_if_the_tool_will_notice_the_change(string path, int daysLater, bool staysInPlace)
    {
        _repo.Build();
        WriteAt(path, "edited", BuildTime.AddDays(daysLater));

        Assert.Equal(CacheStatus.Miss, _repo.Build());

        Assert.Equal(staysInPlace, _hasFoundOldOutput);
    }

    [Fact]
    public void A_bookkeeping_file_is_not_stored_and_does_not_tie_the_entry_to_its_checkout()
    {
        _repo.Build();
        _repo.Delete(Output);
        _repo.Delete(Bookkeeping);
        _repo.Move();

        Assert.Equal(CacheStatus.Local, _repo.Build());

        Assert.Equal("built from one", _repo.Read(Output));
        Assert.Null(_repo.Read(Bookkeeping));
    }

    private void WriteAt(string path, string text, DateTime timestamp)
    {
        _repo.Write(path, text);
        File.SetLastWriteTimeUtc(Path.Join(_repo.Root, path), timestamp);
    }

    private sealed class ToolAction : TaskAction
    {
        public override bool IsCacheableByDefault => true;

        public override IReadOnlyList<string> GetArguments(TaskCall call) => ["tool"];

        public override void AddToKey(TaskCall call, KeyParts key) { }

        public override ActionRequirements GetRequirements(TaskCall call) => new([], ToolOutputs: new ToolOutputs());
    }

    private sealed class ToolOutputs : IToolOutputs
    {
        public GlobSet WritableArea { get; } = GlobSet.Parse(new WorkspacePath("lib"), ["dist/**"]);

        public bool MayBePortable => true;

        public IReadOnlyCollection<WorkspacePath> GetReportedFiles() => [new(Output), new(Bookkeeping)];

        public bool IsBookkeeping(WorkspacePath output) => output.Value == Bookkeeping;

        public bool TracksTimestampOf(WorkspacePath input) => input.Name.EndsWith(".txt");
    }
}

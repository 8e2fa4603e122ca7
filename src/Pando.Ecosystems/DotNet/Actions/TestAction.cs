using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>Runs a project's tests without building again, under VSTest or Microsoft.Testing.Platform.</summary>
internal sealed class TestAction(DotNetProject project, DotNetContext run) : DotNetAction(project, run)
{
    private readonly TestProject _tests = new(project);

    public override bool IsCacheableByDefault => true;

    private bool IsPlatformMode => _tests.IsPlatformMode;

    private bool RunsItself => _tests.RunsItself;

    private TestReports? Reports => TestReports.Find(Shared.Checkout.Root, Project, _tests);

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        IsPlatformMode ? Dotnet(call, "test --project", ["--no-build", .. PropertyOptions()])
        : RunsItself ? Dotnet(call, "run --project", ["--no-build", .. PropertyOptions(), "--"])
        : Dotnet(call, "test", ["--no-build", .. PropertyOptions()]);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        RequireCurrentEvaluation();
        base.AddToKey(call, key);
        if (call.Arguments.Count == 0 && Reports is { } reports)
        {
            key.AddSecret(
                PartKind.Setting,
                "places of its reports",
                reports.Area.Includes.Select(glob => glob.ToString())
            );
        }
    }

    public override Work CreateWork(TaskCall call)
    {
        // In this mode dotnet reads the project by itself, and not through MSBuild's command line.
        if (IsPlatformMode)
        {
            return CreatePlainWork(
                call.With(Project.Globals.Response.Properties.Select(pair => (pair.Key, (string?)pair.Value)))
            );
        }
        if (!RunsItself && IsCustomized(call))
            return CreatePlainWork(call);

        // dotnet test would spend a second or more evaluating the project again, only to start these same programs.
        var commands = _tests.Frameworks.ConvertAll(framework =>
            CreatePlainCommand(call, GetRunnerArguments(framework, call))
        );
        return new CommandWork(commands) { ContinuesAfterFailure = true };
    }

    /// <summary>Microsoft's collector goes before coverlet's: it comes with the test SDK, and leaves the assemblies alone.</summary>
    public CoverageSetup Measuring(string folder)
    {
        string[] options =
            !IsPlatformMode && !RunsItself
                ?
                [
                    "--collect",
                    Project.Uses("Microsoft.NET.Test.Sdk") || !Project.Uses("coverlet.collector")
                        ? "Code Coverage;Format=cobertura"
                        : "XPlat Code Coverage",
                ]
            : Project.Uses("Microsoft.Testing.Extensions.CodeCoverage")
            || Project.Uses("TUnit")
            || Project.Declared.Packages.ContainsKey("MSTest")
                ? ["--coverage", "--coverage-output-format", "cobertura"]
            : Project.Uses("coverlet.MTP") ? ["--coverlet", "--coverlet-output-format", "cobertura"]
            : [];
        return options.Length == 0
            ? new(this) { Lack = "Reference Microsoft.Testing.Extensions.CodeCoverage" }
            : new(this) { Arguments = [.. options, "--results-directory", folder] };
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call)
    {
        Refuse(call, "--property", "-r", "--runtime", "-a", "--arch", "--os", "-o", "--output", "--artifacts-path");
        return new([AmongBuilds], Outputs: call.Arguments.Count == 0 ? Reports : null);
    }

    private string[] GetRunnerArguments(Dictionary<string, string> framework, TaskCall call)
    {
        var assembly = Evaluation.FullPath(framework["TargetPath"]);
        if (!RunsItself)
        {
            return
            [
                Sdk.Host,
                "exec",
                Path.Join(Sdk.Folder, "vstest.console.dll"),
                assembly,
                "--nologo",
                "--logger:Console;Verbosity=minimal",
            ];
        }

        var own = Shell
            .Commands(framework.GetValueOrDefault("TestingPlatformCommandLineArguments", ""))
            .SelectMany(words => words);
        string[] host =
            framework.GetValueOrDefault("TargetFrameworkIdentifier") == ".NETCoreApp" ? [Sdk.Host, "exec"] : [];
        return [.. host, assembly, .. own, .. call.Arguments];
    }

    /// <summary>Whether anything but MSBuild's own plain test target has a say in how VSTest runs.</summary>
    private bool IsCustomized(TaskCall call) =>
        WhyNotWorker(call) is not null
        || Evaluation.Targets.Any(target => target.Contains("VSTest", StringComparison.OrdinalIgnoreCase))
        || Evaluation.Frameworks.Exists(framework =>
            framework.GetValueOrDefault("TargetFrameworkIdentifier") != ".NETCoreApp"
            || framework.GetValueOrDefault("PlatformTarget", "AnyCPU") != "AnyCPU"
            || framework.Keys.Any(name =>
                name == "RunSettingsFilePath"
                || (name.StartsWith("VSTest", StringComparison.OrdinalIgnoreCase) && !IsSdkDefault(name))
            )
        );

    private static bool IsSdkDefault(string name) =>
        name
            is "VSTestTaskAssemblyFile"
                or "VSTestConsolePath"
                or "VSTestNoBuild"
                or "VSTestUseMSBuildOutput"
                or "VSTestTargets";
}

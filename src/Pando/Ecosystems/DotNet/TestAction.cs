using System.Text.Json;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Tasks;

namespace Pando.Ecosystems.DotNet;

/// <summary>Runs a project's tests without building again, under VSTest or Microsoft.Testing.Platform.</summary>
internal sealed class TestAction(DotNetProject project, DotNetRun run) : DotNetAction(project, run)
{
    public override bool IsUnderstood => true;

    /// <summary>Whether <c>global.json</c> turns <c>dotnet test</c> into the runner of Microsoft.Testing.Platform.</summary>
    private bool IsPlatformMode
    {
        get
        {
            try
            {
                using var json = TextFile.ParseJson((Project.GlobalFile is { } file ? Disk.TryRead(file) : null) ?? "{}"u8.ToArray());
                return "Microsoft.Testing.Platform".Equals(json.RootElement.Get("test").Get("runner").Text, StringComparison.OrdinalIgnoreCase);
            }
            catch (JsonException)
            {
                return false;
            }
        }
    }

    /// <summary>Whether the project is a program that runs its own tests. VSTest would find none in it, and pass.</summary>
    private bool RunsItself
    {
        get
        {
            var packages = Evaluation.Packages.Keys;
            var hasAdapter = packages.Any(TestPackages.BringsVSTest) && !Project.Uses("TUnit") && (!Project.Uses("xunit") || Project.Uses("xunit.runner.visualstudio"));
            return Project.CanRunItself && (!hasAdapter || Evaluation.Has("TestingPlatformDotnetTestSupport") || Evaluation.Has("UseMicrosoftTestingPlatformRunner"));
        }
    }

    public override IReadOnlyList<string> Argv(TaskCall call) =>
        IsPlatformMode ? Dotnet(call, "test --project", ["--no-build", .. PropertyOptions()])
        : RunsItself ? Dotnet(call, "run --project", ["--no-build", .. PropertyOptions(), "--"])
        : Dotnet(call, "test", ["--no-build", .. PropertyOptions()]);

    public override int Run(TaskCall call, TaskOutput output)
    {
        if (IsPlatformMode || (RunsItself ? DotNetRun.ResponseSwitches(Project).Count > 0 : IsCustomized(call)))
            return RunPlain(call, Argv(call), output);

        // dotnet test would spend a second or more evaluating the project again, only to start these same programs.
        var exitCode = 0;
        foreach (var framework in Project.TestFrameworks.TakeWhile(_ => !output.Cancellation.IsCancellationRequested))
        {
            var assembly = Evaluation.FullPath(framework["TargetPath"]);
            var own = Shell.Commands(framework.GetValueOrDefault("TestingPlatformCommandLineArguments", "")).SelectMany(words => words);
            string[] host = framework.GetValueOrDefault("TargetFrameworkIdentifier") == ".NETCoreApp" ? [Sdk.Host, "exec"] : [];
            var code = RunPlain(
                call,
                RunsItself ? [.. host, assembly, .. own, .. call.Arguments] : [Sdk.Host, "exec", Path.Join(Sdk.Folder, "vstest.console.dll"), assembly, "--nologo", "--logger:Console;Verbosity=minimal"],
                output);
            exitCode = exitCode == 0 ? code : exitCode;
        }

        return exitCode;
    }

    /// <summary>Microsoft's collector goes before coverlet's: it comes with the test SDK, and leaves the assemblies alone.</summary>
    public Instrument Measuring(string folder)
    {
        string[] options = !IsPlatformMode && !RunsItself ? ["--collect", Project.Uses("Microsoft.NET.Test.Sdk") || !Project.Uses("coverlet.collector") ? "Code Coverage;Format=cobertura" : "XPlat Code Coverage"]
            : Project.Uses("Microsoft.Testing.Extensions.CodeCoverage") || Project.Uses("TUnit") || Evaluation.Packages.ContainsKey("MSTest") ? ["--coverage", "--coverage-output-format", "cobertura"]
            : Project.Uses("coverlet.MTP") ? ["--coverlet", "--coverlet-output-format", "cobertura"]
            : [];
        return options.Length == 0 ? new(this) { Lack = "Reference Microsoft.Testing.Extensions.CodeCoverage" } : new(this) { Arguments = [.. options, "--results-directory", folder] };
    }

    protected override TaskNeeds Needs(TaskCall call)
    {
        Refuse(call, "--property", "-r", "--runtime", "-a", "--arch", "--os", "-o", "--output", "--artifacts-path");
        return new([AmongBuilds]);
    }

    /// <summary>Whether anything but MSBuild's own plain test target has a say in how VSTest runs.</summary>
    private bool IsCustomized(TaskCall call) =>
        WhyNotWorker(call) is not null
        || Project.Uses("coverlet.msbuild") || Project.Uses("AltCover")
        || Evaluation.Targets.Any(target => target.Contains("VSTest", StringComparison.OrdinalIgnoreCase))
        || Evaluation.Frameworks.Exists(framework => framework.GetValueOrDefault("TargetFrameworkIdentifier") != ".NETCoreApp"
            || framework.GetValueOrDefault("PlatformTarget", "AnyCPU") != "AnyCPU"
            || framework.Keys.Any(name => name == "RunSettingsFilePath" || (name.StartsWith("VSTest", StringComparison.OrdinalIgnoreCase) && !IsSdkDefault(name))));

    private static bool IsSdkDefault(string name) => name is "VSTestTaskAssemblyFile" or "VSTestConsolePath" or "VSTestNoBuild" or "VSTestUseMSBuildOutput" or "VSTestTargets";
}

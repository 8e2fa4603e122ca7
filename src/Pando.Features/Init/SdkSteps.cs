using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Features.Init;

/// <summary>The lines that install pando's own SDK and each pinned one, as each service wants them.</summary>
internal static class SdkSteps
{
    private const string PandoChannel = "10.0.x";
    private const string AnyPatch = ".x";

    /// <summary>The action takes many versions, but only one file.</summary>
    public static List<string> ForGitHub(List<SdkPin> pins)
    {
        string[] step = ["- uses: actions/setup-dotnet@v4", "  with:"];
        var copied = pins.FindAll(pin => !pin.IsPlain);
        List<string> lines = [.. copied.Select(SayCopied), .. step];
        if (copied.Count == 0)
        {
            lines.Add($"    dotnet-version: {PandoChannel}");
        }
        else
        {
            var versions = copied.Select(pin => pin.Version).Append(PandoChannel).Distinct();
            lines.Add("    dotnet-version: |");
            lines.AddRange(versions.Select(version => $"      {version}"));
        }

        foreach (var (index, pin) in pins.Where(pin => pin.IsPlain).Index())
        {
            if (index > 0)
                lines.AddRange(step);
            lines.Add($"    global-json-file: {PipelineTemplate.QuoteYaml(pin.File.Value)}");
        }

        return lines;
    }

    /// <summary>The job's image has pando's own SDK. The others are installed beside it.</summary>
    public static List<string> ForGitLab(List<SdkPin> pins)
    {
        const string Installer =
            "curl -fsSL https://dot.net/v1/dotnet-install.sh | bash -s -- "
            + "--install-dir /usr/share/dotnet --skip-non-versioned-files";
        var lines = new List<string>();
        foreach (var pin in pins)
        {
            if (!pin.IsPlain)
                lines.Add(SayCopied(pin));
            lines.Add($"- {PipelineTemplate.QuoteYamlCommand($"{Installer} {Shell.Join(InstallerArguments(pin))}")}");
        }

        return lines;
    }

    public static List<string> ForAzure(List<SdkPin> pins, Checkout checkout)
    {
        string[] step = ["- task: UseDotNet@2", "  inputs:"];
        var lines = new List<string>();
        foreach (var pin in pins)
        {
            if (pin.IsPlain && IsAloneInItsTree(pin, checkout))
            {
                var folder = pin.File.Parent.IsRoot ? "" : $"/{pin.File.Parent}";
                var workingDirectory = PipelineTemplate.QuoteYaml($"$(Build.SourcesDirectory){folder}");
                lines.AddRange([.. step, "    useGlobalJson: true", $"    workingDirectory: {workingDirectory}"]);
            }
            else
            {
                lines.AddRange([SayCopied(pin), .. step, $"    version: {pin.Version}"]);
            }
        }

        lines.AddRange([.. step, $"    version: {PandoChannel}"]);
        return lines;
    }

    private static string[] InstallerArguments(SdkPin pin)
    {
        if (pin.IsPlain)
            return ["--jsonfile", pin.File.Value];

        return pin.Version.EndsWith(AnyPatch, StringComparison.Ordinal)
            ? ["--channel", pin.Version[..^AnyPatch.Length]]
            : ["--version", pin.Version];
    }

    /// <summary>Azure's task installs what every such file below its folder asks for, even that of a fixture.</summary>
    private static bool IsAloneInItsTree(SdkPin pin, Checkout checkout)
    {
        var pattern = $":(glob){pin.File.Parent.Child($"**/{SdkPin.FileName}")}";
        var files = checkout.Git?.Ask("ls-files", "--cached", "--others", "--exclude-standard", "--", pattern);
        return files == pin.File.Value;
    }

    private static string SayCopied(SdkPin pin) => $"# {pin.Version} is copied from {pin.File}. Keep the two in step.";
}

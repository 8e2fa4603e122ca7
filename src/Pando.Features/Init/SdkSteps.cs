using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Features.Init;

/// <summary>
/// The YAML steps, for each CI service, that install the .NET SDK which pando needs and each SDK that a
/// <c>global.json</c> pins. If the service's installer cannot read that file, its version is copied into the step.
/// </summary>
internal static class SdkSteps
{
    private const string PandoChannel = "10.0.x";
    private const string AnyPatch = ".x";

    /// <summary>One <c>setup-dotnet</c> step takes many versions, but only one <c>global.json</c>.</summary>
    public static List<string> CreateGitHubSteps(List<SdkPin> pins)
    {
        string[] step = ["- uses: actions/setup-dotnet@v4", "  with:"];
        var copiedPins = pins.FindAll(pin => !pin.IsInstallerReadable);
        List<string> lines = [.. copiedPins.Select(CreateCopiedVersionComment), .. step];
        if (copiedPins.Count == 0)
        {
            lines.Add($"    dotnet-version: {PandoChannel}");
        }
        else
        {
            var versions = copiedPins.Select(pin => pin.Version).Append(PandoChannel).Distinct();
            lines.Add("    dotnet-version: |");
            lines.AddRange(versions.Select(version => $"      {version}"));
        }

        foreach (var (index, pin) in pins.Where(pin => pin.IsInstallerReadable).Index())
        {
            // The first file joins the step above, and each further one starts a step of its own.
            if (index > 0)
                lines.AddRange(step);
            lines.Add($"    global-json-file: {PipelineTemplate.QuoteYaml(pin.File.Value)}");
        }

        return lines;
    }

    /// <summary>The job's image has pando's own SDK. The others are installed beside it.</summary>
    public static List<string> CreateGitLabSteps(List<SdkPin> pins)
    {
        const string Installer =
            "curl -fsSL https://dot.net/v1/dotnet-install.sh | bash -s -- "
            + "--install-dir /usr/share/dotnet --skip-non-versioned-files";
        var lines = new List<string>();
        foreach (var pin in pins)
        {
            if (!pin.IsInstallerReadable)
                lines.Add(CreateCopiedVersionComment(pin));

            var arguments = GetInstallerArguments(pin).Select(Shell.QuoteForSh);
            var command = $"{Installer} {string.Join(' ', arguments)}";
            lines.Add($"- {PipelineTemplate.QuoteYamlCommand(command)}");
        }

        return lines;
    }

    public static List<string> CreateAzureSteps(List<SdkPin> pins, Checkout checkout)
    {
        string[] step = ["- task: UseDotNet@2", "  inputs:"];
        var lines = new List<string>();
        foreach (var pin in pins)
        {
            if (pin.IsInstallerReadable && IsAloneInItsTree(pin, checkout))
            {
                var folder = pin.File.Parent.IsRoot ? "" : $"/{pin.File.Parent}";
                var workingDirectory = PipelineTemplate.QuoteYaml($"$(Build.SourcesDirectory){folder}");
                lines.AddRange([.. step, "    useGlobalJson: true", $"    workingDirectory: {workingDirectory}"]);
            }
            else
            {
                lines.AddRange([CreateCopiedVersionComment(pin), .. step, $"    version: {pin.Version}"]);
            }
        }

        lines.AddRange([.. step, $"    version: {PandoChannel}"]);
        return lines;
    }

    private static string[] GetInstallerArguments(SdkPin pin)
    {
        if (pin.IsInstallerReadable)
            return ["--jsonfile", pin.File.Value];

        return pin.Version.EndsWith(AnyPatch, StringComparison.Ordinal)
            ? ["--channel", pin.Version[..^AnyPatch.Length]]
            : ["--version", pin.Version];
    }

    /// <summary>
    /// Whether no other <c>global.json</c> is below the pin's folder. Azure's task installs the SDK of every one that
    /// it finds there, even a test fixture's.
    /// </summary>
    private static bool IsAloneInItsTree(SdkPin pin, Checkout checkout)
    {
        var pattern = $":(glob){pin.File.Parent.Child($"**/{SdkPin.FileName}")}";
        var files = checkout.Git?.TryQuery("ls-files", "--cached", "--others", "--exclude-standard", "--", pattern);
        return files == pin.File.Value;
    }

    private static string CreateCopiedVersionComment(SdkPin pin) =>
        $"# {pin.Version} is copied from {pin.File}. Keep the two in step.";
}

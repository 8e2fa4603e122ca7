using static Pando.Testing.Samples;

namespace Pando.EndToEnd.DotNet;

/// <summary>
/// pando and plain dotnet build take turns in one checkout. After each step, the programs say what their sources say.
/// </summary>
public class AlternatingBuildTests
{
    private static readonly string Workspace =
        """
            -- .gitignore --
            artifacts/
            -- Directory.Build.props --
            <Project><PropertyGroup>
              <UseArtifactsOutput>true</UseArtifactsOutput><ImplicitUsings>true</ImplicitUsings><NuGetAudit>false</NuGetAudit><TargetFramework>net10.0</TargetFramework>
            </PropertyGroup></Project>
            -- all.slnx --
            <Solution><Project Path="App/App.csproj" /><Project Path="Web/Web.csproj" /><Project Path="Lib/Lib.csproj" /><Project Path="Gen/Gen.csproj" /><Project Path="Fun/Fun.fsproj" /></Solution>
            -- Gen/Gen.cs --
            using Microsoft.CodeAnalysis;
            [Generator] public class Gen : IIncrementalGenerator
            {
                public void Initialize(IncrementalGeneratorInitializationContext context) => context.RegisterSourceOutput(context.AdditionalTextsProvider,
                    (output, file) => output.AddSource("G.cs", $"class G {{ public const string Text = \"generator-1 {file.GetText().ToString().Trim()}\"; }}"));
            }
            -- Lib/Lib.cs --
            public static class Lib
            {
                public const string Constant = "constant-1";
                public static string Body() => "body-1";
                public static string Embedded() => new System.IO.StreamReader(typeof(Lib).Assembly.GetManifestResourceStream("Lib.embedded.txt")).ReadToEnd().Trim();
                public static string French() => new System.Resources.ResourceManager("Lib.Words", typeof(Lib).Assembly).GetString("Word", new System.Globalization.CultureInfo("fr"));
            }
            -- Lib/embedded.txt --
            embedded-1
            -- Lib/copied.txt --
            copied-1
            -- Lib/Words.resx --
            <root><data name="Word"><value>neutral</value></data></root>
            -- Lib/Words.fr.resx --
            <root><data name="Word"><value>satellite-1</value></data></root>
            -- Fun/Fun.fsproj --
            <Project Sdk="Microsoft.NET.Sdk"><ItemGroup><Compile Include="Fun.fs" /></ItemGroup></Project>
            -- Fun/Fun.fs --
            module Fun
            let text () = "fsharp-1"
            -- App/additional.txt --
            additional-1
            -- Web/Pages/Index.cshtml --
            @page
            razor-1 @Lib.Body()
            -- Web/wwwroot/site.txt --
            static-1
            -- Web/Program.cs --
            var builder = WebApplication.CreateBuilder(new WebApplicationOptions { EnvironmentName = "Development" });
            builder.Logging.ClearProviders();
            builder.Services.AddRazorPages();
            var app = builder.Build();
            app.MapStaticAssets();
            app.MapRazorPages();
            app.Urls.Add("http://127.0.0.1:0");
            await app.StartAsync();
            var client = new HttpClient(new HttpClientHandler { UseProxy = false, AutomaticDecompression = System.Net.DecompressionMethods.GZip });
            Console.Write($"{await client.GetStringAsync(app.Urls.First())} {await client.GetStringAsync(app.Urls.First() + "/site.txt")}");

            """
        + CSharp(
            "Gen",
            """<ItemGroup><Reference Include="$(MSBuildToolsPath)/Roslyn/bincore/Microsoft.CodeAnalysis.dll" Private="false" /></ItemGroup>"""
        )
        + CSharp("Web", References("Lib"), sdk: "Microsoft.NET.Sdk.Web")
        + CSharp(
            "Lib",
            """
            <PropertyGroup><TargetFramework></TargetFramework><TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks><ImplicitUsings>false</ImplicitUsings></PropertyGroup>
            <ItemGroup><EmbeddedResource Include="embedded.txt" /><None Update="copied*.txt" CopyToOutputDirectory="PreserveNewest" /></ItemGroup>
            """
        )
        + Exe(
            "App",
            """
            var copied = Directory.GetFiles(AppContext.BaseDirectory, "copied*.txt").Order().Select(File.ReadAllText);
            Console.Write(string.Join(' ', [G.Text, Lib.Constant, Lib.Body(), Lib.Embedded(), Lib.French(), Fun.text(), .. copied]));
            """,
            References("Lib")
                + """
                <ItemGroup>
                  <ProjectReference Include="../Fun/Fun.fsproj" />
                  <ProjectReference Include="../Gen/Gen.csproj" OutputItemType="Analyzer" ReferenceOutputAssembly="false" />
                  <AdditionalFiles Include="additional.txt" />
                </ItemGroup>
                """
        );

    [Fact]
    public void After_each_step_the_programs_behave_as_after_a_clean_build()
    {
        const string Pando = "$PANDO run build",
            Dotnet = "dotnet build all.slnx",
            Old = "touch -d 2001-01-01";
        using var repo = new Repo(Workspace);
        static string Bump(int to, params string[] files) =>
            $@"sed -i -E 's/([a-z])-[0-9]\b/\1-{to}/g' {string.Join(' ', files)}";
        string[] all =
        [
            "Gen/Gen.cs",
            "Lib/Lib.cs",
            "Lib/*.txt",
            "Lib/Words.fr.resx",
            "Fun/Fun.fs",
            "App/additional.txt",
            "Web/Pages/Index.cshtml",
            "Web/wwwroot/site.txt",
        ];
        foreach (
            var step in new[]
            {
                Pando,
                $"sed -i s/body-1/body-2/ Lib/Lib.cs; {Pando}",
                $"sed -i s/constant-1/constant-2/ Lib/Lib.cs; {Bump(2, "Gen/Gen.cs")}; {Pando}",
                $"{Bump(3, all)}; echo copied-9 > Lib/copied2.txt; {Dotnet}",
                $"git checkout -q .; git clean -qf; {Pando} | grep '5 cached'",
                Dotnet,
                $"{Bump(4, all)}; {Old} {string.Join(' ', all)}; {Pando}",
                $"{Bump(5, "Lib/copied.txt", "Lib/Words.fr.resx", "Web/wwwroot/site.txt")}; "
                    + $"{Old} Lib/copied.txt Lib/Words.fr.resx Web/wwwroot/site.txt; {Pando}",
                $"echo copied-6 > Lib/copied2.txt; git add -A; git commit -qm more; {Pando}",
                $"rm Lib/copied2.txt; {Pando}",
                $"git checkout -q HEAD~1 -- .; git clean -qf; rm -r artifacts; {Pando} | grep '5 cached'",
                $"{Bump(7, "Lib/Lib.cs", "App/additional.txt", "Web/Pages/Index.cshtml")}; {Dotnet}",
                $"{Bump(1, "Lib/Lib.cs")}; {Old} Lib/Lib.cs; {Pando}",
            }
        )
        {
            repo.Sh(step);
            var written = repo.Exec(
                "sh",
                "-c",
                $"cat {string.Join(' ', all)} | grep -oE '[a-z]+-[0-9]\\b' | sort -u"
            ).Out;
            var said = repo.Exec(
                "sh",
                "-c",
                "(dotnet artifacts/bin/App/debug/App.dll; echo; cd Web; "
                    + "dotnet ../artifacts/bin/Web/debug/Web.dll) 2>&1 | tr -s ' \n' '\n' | sort -u"
            ).Out;
            Assert.Equal((step, written), (step, said));
        }
    }
}

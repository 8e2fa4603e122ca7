namespace Pando.EndToEnd.Packaging;

/// <summary>The packed .NET tool can be installed and used outside this checkout.</summary>
public class InstallTests
{
    [Fact]
    public void The_packed_tool_works_far_from_the_checkout_native_and_portable()
    {
        using var repo = new Repo(
            Samples.Net10
                + Samples.Exe("App", "Console.Write(7);")
                + """
                -- pando.yaml --
                rules: [rule.cs]
                -- rule.cs --
                Console.Write(args.Length > 0 ? "" : "{\"results\": [{\"project\": \"App\", \"status\": \"error\", \"message\": \"judged\"}]}");
                """
        );
        repo.Sh($"'{Repository.Root}/pack.sh' ../feed");
        repo.Env["DOTNET_CLI_HOME"] = repo.Sandbox;
        repo.Env["NUGET_PACKAGES"] = repo.PathOf("../packages");

        void Works(string pando)
        {
            repo.Sh(
                $"rm -rf .pando App/bin App/obj; {pando} run build --force; "
                    + "test $(dotnet App/bin/Debug/net10.0/App.dll) = 7"
            );
            Assert.Contains("App: judged", repo.Exec("sh", "-c", $"{pando} rules").Exits(1).Out);
            Assert.Contains("var dagre", repo.Exec("sh", "-c", $"{pando} graph --format html").Exits(0).Out);
        }

        repo.Sh("dotnet tool install --global pando --source ../feed; test -z \"$(find ../.dotnet -name pando.dll)\"");
        Works("../.dotnet/tools/pando");

        // A platform with no native package is sent to this one.
        repo.Sh(
            "dotnet new tool-manifest; dotnet tool install pando.any --source ../feed; "
                + "test -n \"$(find ../packages -name pando.dll)\""
        );
        Works("dotnet pando");
    }
}

using System.Text;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Python;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Commands;

public sealed class WindowsProgramTests : IDisposable
{
    private const string Shim = "node_modules/.bin/tsc.cmd";
    private const string InstalledShim = """@node "%~dp0\..\typescript\bin\tsc" %*""";

    private readonly TemporaryFiles _repo = new(
        """
        -- package-lock.json --
        -- node_modules/typescript/package.json --
        -- node_modules/typescript/bin/tsc --
        -- linked/package.json --
        {"bin": "tsc.js"}
        -- linked/tsc.js --
        """
    );

    public void Dispose() => _repo.Dispose();

    [WindowsTheory]
    [InlineData(InstalledShim, "typescript", true)]
    [InlineData(InstalledShim, "other", false)]
    [InlineData("""@node "%~dp0\..\..\linked\tsc.js" %*""", null, false)]
    [InlineData("@echo no shim", null, false)]
    public void A_shim_is_pinned_only_if_it_starts_a_declared_package(string shim, string? declared, bool isPinned)
    {
        _repo.Write(Shim, shim);

        Assert.Equal(isPinned, BuildKey("tsc", declared).Count == 0);
    }

    [WindowsFact]
    public void A_launcher_of_pnpm_is_pinned()
    {
        var setNodePath = """
            @SETLOCAL
            @IF NOT DEFINED NODE_PATH (
              @SET "NODE_PATH=C:\store"
            ) ELSE (
              @SET "NODE_PATH=C:\store;%NODE_PATH%"
            )
            """;
        _repo.Write(Shim, $"{setNodePath}\n{InstalledShim}");

        Assert.Empty(BuildKey("tsc", declared: "other"));
    }

    [WindowsTheory]
    [InlineData(InstalledShim, "node_modules/typescript/package.json")]
    [InlineData("""@node "%~dp0\..\..\linked\tsc.js" %*""", "linked/tsc.js")]
    [InlineData("""@node "%~dp0\..\..\linked\tsc.js" %*""", "linked/package.json")]
    public void The_package_behind_an_unpinned_shim_is_in_the_key(string shim, string file)
    {
        _repo.Write(Shim, shim);
        var before = BuildKey("tsc", declared: "other").ComputeHash();

        _repo.Write(file, """{"bin": "tsc.js", "version": "2.0.0"}""");

        Assert.NotEqual(before, BuildKey("tsc", declared: "other").ComputeHash());
    }

    [WindowsFact]
    public void A_shim_of_Bun_leads_to_its_package()
    {
        _repo.Write("node_modules/.bin/tsc.exe", "");
        var description = Encoding.Unicode.GetBytes("typescript\\bin\\tsc\"\0node ");
        File.WriteAllBytes(_repo.GetFullPath("node_modules/.bin/tsc.bunx"), description);

        Assert.Empty(BuildKey("tsc", declared: "typescript"));
        Assert.Contains("tsc's package", BuildKey("tsc", declared: "other").Describe());
    }

    [WindowsTheory]
    [InlineData("tsc")]
    [InlineData(@"node_modules\.bin\tsc")]
    public void A_shim_has_a_lockfile(string program)
    {
        _repo.Write(Shim, InstalledShim);

        var files = new ProgramLockfiles(_repo.OpenCheckout()).Find([program], WorkspacePath.Root);

        Assert.Contains(new WorkspacePath("package-lock.json"), files);
    }

    [WindowsTheory]
    [InlineData("echo", "git", false)]
    [InlineData("RM.exe", "git", false)]
    [InlineData("cmd", "git", false)]
    [InlineData("sort", "git", true)]
    [InlineData("rm", "other", true)]
    public void A_basic_program_is_in_the_key_only_if_it_may_behave_differently(string name, string folder, bool isIn)
    {
        string[] files = ["git/msys-2.0.dll", "git/echo.exe", "git/rm.exe", "git/sort.exe", "other/rm.exe"];
        foreach (var file in files)
            _repo.Write(file, "");

        var key = BuildKey(name, declared: null, $"{_repo.GetFullPath(folder)};{Environment.SystemDirectory}");

        Assert.Equal(isIn, key.Count > 0);
    }

    [WindowsTheory]
    [InlineData(Shim, "node_modules/typescript/bin/tsc")]
    [InlineData("npm.cmd", "node_modules/npm/bin/npm-cli.js")]
    public void A_package_manager_is_named_by_its_script(string program, string script)
    {
        _repo.Write(Shim, InstalledShim);
        _repo.Write("npm.cmd", "@echo no shim");
        _repo.Write(script, "");

        Assert.Equal(_repo.GetFullPath(script), ScriptEnvironment.FindEntryFile(_repo.GetFullPath(program)));
    }

    [WindowsTheory]
    [InlineData("Python313", true)]
    [InlineData("Microsoft/WindowsApps", false)]
    public void Python_goes_by_its_short_name_and_the_stub_of_the_Store_is_none(string folder, bool isInstalled)
    {
        var programs = PythonPrograms.Find(name => name == "uv" ? null : _repo.GetFullPath($"{folder}/{name}.exe"));

        Assert.Equal("python", programs.Python);
        Assert.Equal(isInstalled, programs.Problem is null);
    }

    private KeyParts BuildKey(string program, string? declared, string? searchPath = null)
    {
        using var checkout = _repo.OpenCheckout();
        var call = FakeWorkspace
            .CreateCall(_repo.Root.Folder)
            .WithVariables(("PATH", searchPath ?? _repo.GetFullPath("node_modules/.bin")));

        var key = new KeyParts();
        var resolver = new ProgramResolver(checkout);
        resolver.AddToKey([program], call, key, declared is null ? null : name => name == declared);
        resolver.AddWrappers([program], call, key);
        return key;
    }
}

namespace Pando.EndToEnd.Harness;

/// <summary>The smallest project of each kind, in a folder of its name.</summary>
internal static class Manifests
{
    public const string Ignored =
        "-- .gitignore --\n_build/\ndeps/\ntarget/\nbin/\nobj/\ndist/\nnode_modules\n__pycache__/\n";

    public static string Mix(string path, string deps = "", string settings = "", string before = "") =>
        $"""
            -- {path}/mix.exs --
            {before}
            defmodule {Path.GetFileName(path).ToUpperInvariant()}.MixProject do
              use Mix.Project
              def project, do: [app: :{Path.GetFileName(path)}, version: "0.1.0", deps: [{deps}], {settings}]
            end

            """;

    public static string MixGroup(string path, string settings) =>
        $"-- {path}/mix.exs --\ndefmodule Group.MixProject do\n  use Mix.Project\n  def project, do: [{settings}]\nend\n";

    public static string ExUnit(string path, string assertion) =>
        $"-- {path}/test/test_helper.exs --\nExUnit.start()\n-- {path}/test/a_test.exs --\ndefmodule ATest do\n  use ExUnit.Case\n  test \"it\", do: assert({assertion})\nend\n";

    public static string Crate(string path, string more = "", string code = "pub fn one() -> i32 {\n    1\n}") =>
        $"-- {path}/Cargo.toml --\n[package]\nname = \"{Path.GetFileName(path)}\"\nversion = \"0.1.0\"\nedition = \"2021\"\n{more}\n-- {path}/src/lib.rs --\n{code}\n";

    public static string GoModule(string path, string more = "", string code = "func One() int { return 1 }") =>
        $"-- {path}/go.mod --\nmodule example.test/{path}\n\ngo 1.19\n{more}\n-- {path}/a.go --\npackage {Path.GetFileName(path)}\n\n{code}\n";

    public static string Python(string path, string dependencies = "", string more = "") =>
        $"-- {path}/pyproject.toml --\n[project]\nname = \"{Path.GetFileName(path)}\"\nversion = \"0.1.0\"\ndependencies = [{dependencies}]\n{more}\n";
}

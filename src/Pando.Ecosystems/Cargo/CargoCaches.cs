using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary>Where Cargo keeps what only saves it time.</summary>
internal static class CargoCaches
{
    private const string Home = ".cargo";
    private const string HomeVariable = "CARGO_HOME";

    private static readonly string[] NamesInHome =
    [
        "registry",
        "git",
        ".global-cache",
        ".global-cache-journal",
        ".package-cache",
        ".package-cache-mutate",
    ];

    public static readonly CacheFolder[] Folders =
    [
        .. NamesInHome.Select(name => new CacheFolder(Home, HomeVariable, name)),
    ];

    /// <summary>
    /// A profile's folder, such as <c>debug</c>, lies in the target folder, or in that of a platform.
    /// </summary>
    private static readonly string[] PatternsInTarget =
    [
        "{.rustc_info.json,.rustdoc_fingerprint.json,.future-incompat-report.json,tmp}",
        "{,*/}CACHEDIR.TAG",
        "{*,*/*}/{deps,incremental,build,.fingerprint,.cargo-lock,.cargo-artifact-lock,.cargo-build-lock,*.d}",
    ];

    /// <summary>All of a target folder but the programs, libraries and documents that it is there for.</summary>
    public static GlobSet FindIn(WorkspacePath targetFolder) => GlobSet.Parse(targetFolder, PatternsInTarget);
}

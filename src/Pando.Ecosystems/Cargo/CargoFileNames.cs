namespace Pando.Ecosystems.Cargo;

/// <summary>The files that Rust's tools read. Those in lists are looked for from a package's folder upwards.</summary>
internal static class CargoFileNames
{
    public const string Manifest = "Cargo.toml";
    public const string Lockfile = "Cargo.lock";

    /// <summary>cargo's own settings. Like a manifest, they may patch dependencies.</summary>
    public static readonly string[] Configs = [".cargo/config", ".cargo/config.toml"];

    /// <summary>The files that change what <c>cargo metadata</c> prints.</summary>
    public static readonly string[] MetadataSettings = [.. Configs, "rust-toolchain", "rust-toolchain.toml"];

    public static readonly string[] AllSettings =
    [
        .. MetadataSettings,
        "rustfmt.toml",
        ".rustfmt.toml",
        "clippy.toml",
        ".clippy.toml",
    ];
}

using Pando.Model.Actions;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// Says which .NET tasks may run at the same time. They all write to the same <c>obj</c> folders, so only those with
/// the same global properties may. Two tasks that claim one resource run together only if they name the same sharing
/// group.
/// </summary>
internal static class MSBuildClaims
{
    /// <summary>No other .NET task may run beside this one.</summary>
    public static readonly ResourceClaim Exclusive = new("msbuild");

    /// <summary>The task may run beside builds, because it has their properties.</summary>
    public static readonly ResourceClaim SharedWithBuilds = Exclusive with { SharingGroup = "build" };

    /// <summary>
    /// Keeps <c>dotnet format</c> apart from builds, since it also writes to the <c>obj</c> folders. Builds claim this
    /// with a sharing group, and <c>dotnet format</c> without one.
    /// </summary>
    public static readonly ResourceClaim IntermediateFolders = new("msbuild's intermediate folders");
}

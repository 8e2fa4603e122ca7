using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>An evaluation, with the hashes that tell whether it can be used again.</summary>
/// <param name="Evaluation">What MSBuild answered.</param>
/// <param name="QueryHash">A hash of what it was asked.</param>
/// <param name="Key">A hash of everything that can change the answer.</param>
internal sealed record CachedEvaluation(Evaluation Evaluation, Digest QueryHash, Digest Key)
{
    public static CachedEvaluation Read(BinaryReader reader)
    {
        var evaluation = Evaluation.Read(reader);
        var queryHash = reader.ReadDigest();
        var key = reader.ReadDigest();
        return new CachedEvaluation(evaluation, queryHash, key);
    }

    public void Write(BinaryWriter writer)
    {
        Evaluation.Write(writer);
        writer.Write(QueryHash);
        writer.Write(Key);
    }
}

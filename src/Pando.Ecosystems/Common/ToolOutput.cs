namespace Pando.Ecosystems.Common;

/// <summary>What a tool printed about a manifest, and what it read to find that out.</summary>
/// <param name="Text">What it printed.</param>
/// <param name="Files">Full paths. One that ends in a slash stands for the names in that folder.</param>
/// <param name="Variables">The names of environment variables.</param>
internal sealed record ToolOutput(string Text, string[] Files, string[] Variables);

namespace Pando.Reporting.Graph;

/// <summary>The characters that a tree is drawn with.</summary>
internal sealed record TreeGlyphs(string Branch, string LastBranch, string Trunk, string Arrow, string Ellipsis)
{
    public static readonly TreeGlyphs Ascii = new(
        Branch: "|-- ",
        LastBranch: "`-- ",
        Trunk: "|   ",
        Arrow: "->",
        Ellipsis: "... "
    );

    public static readonly TreeGlyphs Unicode = new(
        Branch: "├── ",
        LastBranch: "└── ",
        Trunk: "│   ",
        Arrow: "→",
        Ellipsis: "…   "
    );

    /// <summary>What stands before a child's own line.</summary>
    public string GetLead(bool isLast) => isLast ? LastBranch : Branch;

    /// <summary>What stands before the lines below that child.</summary>
    public string GetIndent(bool isLast) => isLast ? "    " : Trunk;
}

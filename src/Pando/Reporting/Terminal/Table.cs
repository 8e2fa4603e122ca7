using System.Text;

namespace Pando.Reporting.Terminal;

/// <summary>Rows in aligned columns. A column that is empty in every row is left out.</summary>
internal sealed class Table(params string[] headings)
{
    private const int ColumnGap = 2;

    private readonly List<string[]> _rows = [];

    /// <summary>Cells may hold colours, but no other control characters.</summary>
    public void Add(params string[] cells) => _rows.Add(cells);

    public IEnumerable<string> Format(Palette colours)
    {
        if (_rows.Count == 0)
            yield break;

        var rows = new List<string[]>(_rows);
        if (headings.Length > 0)
            rows.Insert(0, [.. headings.Select(colours.Dim)]);

        var columns = Enumerable.Range(0, _rows[0].Length).Where(HasContent).ToList();
        var widths = columns.ToDictionary(column => column, column => rows.Max(row => GetWidth(row[column])));
        foreach (var row in rows)
        {
            var line = new StringBuilder();
            foreach (var column in columns)
            {
                line.Append(row[column]);
                line.Append(' ', widths[column] - GetWidth(row[column]) + ColumnGap);
            }

            yield return line.ToString().TrimEnd();
        }
    }

    /// <summary>The length without colour escapes, each of which runs from an ESC to an <c>m</c>.</summary>
    private static int GetWidth(string cell)
    {
        var width = cell.Length;
        for (var start = cell.IndexOf('\e'); start >= 0; start = cell.IndexOf('\e', start + 1))
            width -= cell.IndexOf('m', start) - start + 1;
        return width;
    }

    private bool HasContent(int column) => _rows.Exists(row => row[column] != "");
}

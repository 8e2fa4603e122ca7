using System.Text;

namespace Pando.Reporting.Terminal;

/// <summary>Rows in aligned columns. A column that is empty in every row is left out.</summary>
internal sealed class Table(params string[] headings)
{
    private readonly List<string[]> _rows = [];

    /// <summary>Cells may hold colours, but no other control characters.</summary>
    public void Add(params string[] cells) => _rows.Add(cells);

    public IEnumerable<string> Lines(Palette colours)
    {
        var columns = Enumerable
            .Range(0, _rows.FirstOrDefault()?.Length ?? 0)
            .Where(column => _rows.Exists(row => row[column] != ""))
            .ToList();
        var rows =
            headings.Length == 0 || _rows.Count == 0
                ? _rows
                :
                [
                    [.. headings.Select(colours.Dim)],
                    .. _rows,
                ];
        var widths = columns.ToDictionary(column => column, column => rows.Max(row => Width(row[column])));
        foreach (var row in rows)
        {
            var line = new StringBuilder();
            columns.ForEach(column => line.Append(row[column]).Append(' ', widths[column] - Width(row[column]) + 2));
            yield return line.ToString().TrimEnd();
        }
    }

    private static int Width(string cell)
    {
        var width = cell.Length;
        for (var start = cell.IndexOf('\e'); start >= 0; start = cell.IndexOf('\e', start + 1))
            width -= cell.IndexOf('m', start) - start + 1;
        return width;
    }
}

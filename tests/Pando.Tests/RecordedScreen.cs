using System.Text;
using Pando.Reporting.Terminal;

namespace Pando.Tests;

/// <summary>A screen that keeps what is printed to each stream.</summary>
internal sealed class RecordedScreen
{
    private readonly List<byte> _output = [];
    private readonly List<byte> _error = [];

    public RecordedScreen(bool isTerminal = false) =>
        Screen = new Screen(bytes => _output.AddRange(bytes), bytes => _error.AddRange(bytes))
        {
            OutputIsTerminal = isTerminal,
        };

    public Screen Screen { get; }

    public string Output => Encoding.UTF8.GetString([.. _output]);

    public string Error => Encoding.UTF8.GetString([.. _error]);
}

using Pando.Bench;

var bench = new Bench(args[0], args[1], args[2..]);
Console.WriteLine("| Work | Tool | Median | Spread | Peak memory | pando ÷ tool | Target |");
Console.WriteLine("|---|---|--:|--:|--:|--:|---|");
NodeRows.Measure(bench);
DotNetRows.Measure(bench);
RemoteRows.Measure(bench);
WatchRow.Measure(bench);
return bench.Missed ? 1 : 0;

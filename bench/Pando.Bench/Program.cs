using Pando.Bench;

var bench = new Bench(pando: args[0], work: args[1], filters: args[2..]);
ResultTable.PrintHeading();
NodeRows.Measure(bench);
DotNetRows.Measure(bench);
ObservationRows.Measure(bench);
RemoteRows.Measure(bench);
WatchRow.Measure(bench);
return bench.Table.HasMissedTarget ? 1 : 0;

using System.Runtime;
using DistRel.Cli;
using DistRel.Cli.Terminal;

// Collecting in the background spares a cluster's heartbeats from pauses. These commands have none, and no core to
// spare, and garbage would pile up while the collector lags behind.
if (args is ["run" or "analyze", ..])
    GCSettings.LatencyMode = GCLatencyMode.Batch;

using var streams = Streams.OfConsole();
return await App.Run(args, streams);

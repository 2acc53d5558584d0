using System.Runtime;
using DistRel.Cli;
using DistRel.Cli.Terminal;

var isLocalStudy = args is ["run" or "analyze", ..];
using var profile = isLocalStudy ? StartProfile.Of(args[0]) : null;

// Collecting in the background spares a cluster's heartbeats from pauses. These commands have none, and no core to
// spare, and garbage would pile up while the collector lags behind.
if (isLocalStudy)
    GCSettings.LatencyMode = GCLatencyMode.Batch;

using var streams = Streams.OfConsole();
return await App.Run(args, streams);

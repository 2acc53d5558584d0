using DistRel.Cli;
using DistRel.Cli.Terminal;

using var streams = Streams.OfConsole();
return await App.Run(args, streams);

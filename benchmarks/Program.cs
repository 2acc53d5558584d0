using DistRel.Benchmarks;

if (args is [Speed.BareSystem])
{
    await Akka.Actor.ActorSystem.Create("bare").Terminate();
    return 0;
}

if (args is [Scale.CheckAlone, var study])
{
    Scale.TimeCheck(study);
    return 0;
}

if (args is [Reading.ReadAlone, var mapped])
{
    Reading.TimeReading(mapped);
    return 0;
}

var sections = new OrderedDictionary<string, Func<Bench, Task>>
{
    ["speed"] = Speed.Run,
    ["real"] = RealStudies.Run,
    ["feeders"] = RealStudies.ManyFeeders,
    ["8500"] = Speed.LargeFeeder,
    ["flow"] = Flow.Run,
    ["variance"] = Speed.VarianceReduction,
    ["start"] = Speed.StartUp,
    ["memory"] = Speed.Memory,
    ["scale"] = Scale.Run,
    ["utility"] = Utility.Memory,
    ["million"] = Utility.Million,
    ["result"] = Utility.ResultSize,
    ["check"] = Scale.OverlapCheck,
    ["sweep"] = Scale.Sweep,
    ["reading"] = Reading.Run,
    ["records"] = Records.Run,
    ["optimize"] = Placement.Run,
    ["cluster"] = Cluster.Run,
    ["feeding"] = Cluster.RunFeeding,
    ["sharing"] = Cluster.RunSharing,
    ["kernels"] = Kernels.Run,
};
if (args.Except(sections.Keys).Any())
{
    Console.Error.WriteLine(
        $"usage: dotnet run -c Release --project benchmarks -- [{string.Join('|', sections.Keys)} ...]"
    );
    return 2;
}

// Reading needs neither the installed tool nor the baseline.
using var bench = args is ["reading"] ? new Bench() : await Bench.Prepare();
foreach (var (name, run) in sections.Where(section => args.Length == 0 || args.Contains(section.Key)))
{
    Console.WriteLine($"\n## {name}\n\n| Measure | Target | Measured | | From |\n|---|---|---|---|---|");
    await run(bench);
}

return 0;

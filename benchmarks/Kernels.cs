using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Simulation.Drawing;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Tallies;

namespace DistRel.Benchmarks;

/// <summary>The parts of a simulation, each for about 100,000 failures.</summary>
[MemoryDiagnoser]
public class Kernels
{
    private const int Failures = 100_000;

    private readonly Failure[] _block = new Failure[Failure.BlockSize + 1];
    private FailureSource _source = null!;
    private BatchRunner _runner = null!;
    private Tally _merged = null!;
    private Batch _batch;
    private byte[] _tally = [];

    [Params("rbts2-a", "eight-feeders")]
    public string Study { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        var model = Speed.ModelOf(Bench.Study(Study));
        _source = FailureSource.OfParts(model.Table)[0];
        _runner = new BatchRunner(model);
        _merged = new Tally(model.Compiled.Shape);
        _batch = new Batch(0, (long)(Failures / model.Table.FailuresPerYear), 1);
        _tally = _runner.Run(_batch);
    }

    [Benchmark]
    public void DrawFailures()
    {
        _source.Restart(1, 0, double.MaxValue);
        var drawn = 0;
        while (drawn < Failures)
            drawn += _source.Fill(_block);
    }

    [Benchmark(Baseline = true)]
    public byte[] WholeBatch() => _runner.Run(_batch);

    [Benchmark]
    public void MergeTally() => _merged.Add(new TallyReader(_tally));

    internal static Task Run(Bench bench) =>
        Task.FromResult(
            BenchmarkRunner.Run<Kernels>(
                DefaultConfig
                    .Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
                    .WithArtifactsPath(bench.Folder)
            )
        );
}

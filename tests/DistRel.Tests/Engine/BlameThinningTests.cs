using DistRel.Engine.Compilation;
using DistRel.Engine.Results;
using DistRel.Engine.Simulation.AnnualTallies;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Tallies;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class BlameThinningTests
{
    [Fact]
    public void Thinning_keeps_the_components_parts_and_biases_no_load()
    {
        var model = Synthetic(2);
        var bytes = new BatchRunner(model).Run(new Batch(0, 150_000, 1));
        var whole = TallyOf(model, bytes);
        var thinned = Enumerable.Range(1, 40).Select(seed => TallyOf(model, bytes, seed)).ToList();
        static double HoursOfLoads(Tally tally) =>
            tally.Blame.Entries.Sum(blame => blame.Harm.Hours * (blame.Slots.To - blame.Slots.From));
        Assert.InRange(thinned[0].Blame.Count, 1, whole.Blame.Count / 3);
        Assert.InRange(thinned.Average(HoursOfLoads) / HoursOfLoads(whole), 0.96, 1.04);

        // A second time, what was set aside the first time must be carried on.
        BlameThinning.Thin(model.Compiled, thinned[0], 99);
        var before = ResultOf(model, whole);
        var after = ResultOf(model, thinned[0]);
        var parts = after.Components.ToDictionary(part => part.Name);
        Assert.All(before.Components, part =>
        {
            Expect.Close(part.Saifi, parts[part.Name].Saifi);
            Expect.Close(part.Saidi, parts[part.Name].Saidi);
            Expect.Close(part.Eens, parts[part.Name].Eens);
        });
        Assert.All(before.Loads.Zip(after.Loads), loads =>
            Assert.Equal(loads.First.Causes.Items[0].ByTime, loads.Second.Causes.Items[0].ByTime, 0.005)
        );
    }

    [Fact]
    public void A_load_that_only_overlaps_interrupt_keeps_its_cut_sets()
    {
        var model = new SimulationModel(
            new CompiledStudy(
                Studies.Parse(
                    """
                    sources: [{id: G, node: A}]
                    components:
                      - {id: One, from: A, to: B, passive_rate: 1, repair: 5h}
                      - {id: Two, from: A, to: B, passive_rate: 1, repair: 5h}
                    loads: [{id: P, node: B}]
                    """
                )
            )
        );
        var bytes = new BatchRunner(model).Run(new Batch(0, 100_000, 1));
        var thinned = ResultOf(model, TallyOf(model, bytes, seed: 1));
        Assert.Equal(["One", "Two"], thinned.Load("P").CutSets.Items.Single().Components);
        Assert.Equal(ResultOf(model, TallyOf(model, bytes)).ToJson(), thinned.ToJson());
    }

    [Fact]
    public void A_run_that_thins_gives_the_same_digits_from_a_checkpoint_and_in_any_order()
    {
        var model = Synthetic(4);
        var request = new RunRequest(1, 256, null);
        // Any tallies of the study will do. Entries for many ranges make each of these due for thinning.
        byte[] Crowded(int batch)
        {
            var tally = TallyOf(model, new BatchRunner(model).Run(new Batch(batch, 20_000, (ulong)batch)));
            var random = new Random(batch);
            while (!BlameThinning.IsDue(tally))
            {
                var element = model.Compiled.EffectTable.Modes[random.Next(1200)].Element;
                var from = random.Next(390);
                var slots = new SlotRange(from, from + random.Next(1, 10));
                tally.Blame.Add(tally.Blame.SetOf(element), slots, new Harm(0.1, random.NextDouble(), 1, 0));
            }

            return tally.ToBytes();
        }

        byte[][] tallies = [Crowded(0), Crowded(1), Crowded(2)];
        var backwards = new SimulationRun(model, request);
        for (var batch = 2; batch >= 0; batch--)
            backwards.Accept(batch, tallies[batch]);
        var stopped = new SimulationRun(model, request);
        stopped.Accept(0, tallies[0]);
        var resumed = new SimulationRun(model, request);
        resumed.Restore(stopped.Save());
        resumed.Accept(1, tallies[1]);
        resumed.Accept(2, tallies[2]);
        Assert.True(resumed.IsFinished);
        Assert.Equal(backwards.Save(), resumed.Save());
        Assert.InRange(resumed.Save().Length, 1, tallies[0].Length / 2);
    }

    private static SimulationModel Synthetic(int feeders) =>
        new(new CompiledStudy(Studies.Parse(SyntheticNetwork.Yaml(feeders, 100).Replace("format: 1\n", ""))));

    private static Tally TallyOf(SimulationModel model, byte[] bytes, int? seed = null)
    {
        var tally = new Tally(model.Compiled.Shape);
        tally.Add(new TallyReader(bytes));
        if (seed is not null)
            BlameThinning.Thin(model.Compiled, tally, (ulong)seed);
        return tally;
    }

    private static StudyResult ResultOf(SimulationModel model, Tally tally) =>
        ResultBuilder.Build(
            model.Compiled,
            "simulation",
            SimulatedFindings.Of(model.Table, tally, model.SumsOf(tally))
        );
}

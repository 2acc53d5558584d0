using System.Runtime.Intrinsics;
using CsCheck;
using DistRel.Engine.Compilation;
using DistRel.Engine.Network;
using DistRel.Engine.Simulation.AnnualTallies;
using DistRel.Engine.Simulation.Batches;
using DistRel.Engine.Tallies;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class TallyTests
{
    private const int Rows = 3;
    private const int Columns = 200;

    [Fact]
    public void Counts_of_any_size_survive_being_carried_written_and_merged()
    {
        var count = Gen.OneOf(Gen.Long[-3, 3], Gen.Long[-20_000, 20_000], Gen.Long[-1L << 40, 1L << 40]);
        var batch =
            from isSmall in Gen.Bool
            from power in Gen.Int[0, 2]
            from additions in Gen.Select(
                Gen.Int[0, Rows - 1],
                Gen.Int[0, Columns - 1],
                isSmall ? Gen.Long[-40, 40] : count,
                Gen.Int[0, 20]
            ).Array[0, 4 * (int)Math.Pow(10, power)]
            select additions;
        Assert.All(batch.Array[1, 6].Seeded(300), batches =>
        {
            CountTable merged = new(Rows, Columns);
            CountTable table = new(Rows, Columns);
            var plain = new long[Rows, Columns];
            foreach (var additions in batches)
            {
                table.Clear();
                foreach (var (row, column, more, way) in additions)
                {
                    plain[row, column] += more;
                    table.Carry();
                    if (way == 0 && Math.Abs(more) <= CountTable.Headroom)
                        table.Use(row)[column] += (short)more;
                    else
                        table.Add(row, column, more);
                }

                var reader = new TallyReader(TallyWriter.BytesOf(table.Write));
                merged.Add(ref reader);
                Assert.True(reader.Rest.IsEmpty);
            }

            Assert.Equal(plain.Cast<long>(), Enumerable.Range(0, Rows).SelectMany(row => merged.Read(row, 0, Columns)));
        });
    }

    [Fact]
    public void A_count_takes_the_bits_that_it_needs_and_no_more() => Assert.All(Enumerable.Range(1, 56), bits =>
        {
            const int Many = 1600;
            var table = new CountTable(1, Many);
            long[] counts =
            [
                .. Enumerable.Range(0, Many).Select(i => i % 3 == 0 ? (1L << (bits - 1)) - 1 : -1L << (bits - 1)),
            ];
            foreach (var (column, count) in counts.Index())
                table.Add(0, column, count);
            var bytes = TallyWriter.BytesOf(table.Write);
            Assert.InRange(bytes.Length, Many * bits / 8, Many * (bits + 0.6) / 8);
            var copy = new CountTable(1, Many);
            var reader = new TallyReader(bytes);
            copy.Add(ref reader);
            Assert.Equal(counts, copy.Read(0, 0, Many));
        });

    [Fact]
    public void Full_blocks_of_small_counts_add_up_beyond_what_a_cell_holds()
    {
        var row =
            from bits in Gen.Int[1, 16]
            from counts in Gen.Long[-1L << (bits - 1), (1L << (bits - 1)) - 1].Array[Columns]
            select counts;
        Assert.All(row.Seeded(200), counts =>
        {
            const int Times = 9;
            var table = new CountTable(1, Columns);
            var cells = table.Use(0);
            foreach (var (column, count) in counts.Index())
                cells[column] = (short)count;
            var bytes = TallyWriter.BytesOf(table.Write);
            var merged = new CountTable(1, Columns);
            for (var i = 0; i < Times; i++)
            {
                var reader = new TallyReader(bytes);
                merged.Add(ref reader);
            }

            Assert.Equal(counts.Select(count => Times * count), merged.Read(0, 0, Columns));
        });
    }

    [Fact]
    public void A_batch_gives_the_same_bytes_whatever_its_thread_ran_before()
    {
        var model = new SimulationModel(
            new CompiledStudy(Studies.Parse(SyntheticNetwork.Yaml(2, 100).Replace("format: 1\n", "")))
        );
        var used = new BatchRunner(model);
        used.Run(new Batch(0, 40_000, 1));
        Assert.Equal(new BatchRunner(model).Run(new Batch(1, 300, 2)), used.Run(new Batch(1, 300, 2)));
    }

    [Fact]
    public void Packed_bins_are_the_plain_ones() => Assert.All(Gen.Double[-40, 30].Array[16].Seeded(2000), powers =>
        {
            var vectors = powers
                .Chunk(4)
                .Select(four => Vector256.Create([.. four.Select(power => power < -35 ? 0 : Math.Pow(2, power))]))
                .ToArray();
            var packed = Bins.Packed(vectors[0], vectors[1], vectors[2], vectors[3]);
            Assert.All(Enumerable.Range(0, 16), i =>
                Assert.Equal(Bins.Of(vectors[i % 4].ToVector512())[i / 4], packed[i])
            );
        });

    [Fact]
    public void Blame_for_scattered_loads_is_for_each_load_what_it_is_range_by_range()
    {
        var layout = new CompiledStudy(Studies.Parse(SyntheticNetwork.Yaml(2, 40).Replace("format: 1", ""))).Layout;
        var (direct, gathered) = (new BlameTable(), new BlameTable());
        var scattered = new ScatteredBlame(layout, gathered);
        scattered.BeginPart(new SlotRange(0, layout.SlotCount));
        var random = new Random(1);
        for (var i = 0; i < 300; i++)
        {
            var loads = RangeSet.Of(Enumerable.Range(0, layout.SlotCount).Where(_ => random.Next(40) == 0));
            var ranges = layout.Slots(loads, []).ToArray();
            var basic = Vector256.Create(1, random.Next(1, 9), random.Next(1, 9), 0.0);
            var extra = Vector256.Create(0, 0, random.Next(9), 0.0);
            scattered.Add(i % 7, ranges, basic, extra);
            foreach (var slots in ranges)
                direct.Add(direct.SetOf(i % 7), slots, Harm.Of(basic, extra, layout.SizeOf(slots).Kw));
        }

        scattered.Flush();
        Harm[] EachLoad(BlameTable table)
        {
            var harms = new Harm[7 * layout.SlotCount];
            foreach (var (elements, slots, harm) in table.Entries)
            {
                var kw = layout.SizeOf(slots).Kw;
                for (var slot = slots.From; slot < slots.To; slot++)
                    harms[7 * slot + elements.Items[0]] += harm with { Kwh = harm.Kwh / kw, Cost = harm.Cost / kw };
            }

            return harms;
        }

        Assert.Equal(EachLoad(direct), EachLoad(gathered));
    }

    [Fact]
    public void A_batch_with_far_more_alike_years_than_a_cell_holds_loses_none()
    {
        const int Years = 300_000;
        var model = new SimulationModel(
            new CompiledStudy(
                Studies.Parse(
                    """
                    sources: [{id: G, node: A}]
                    components: [{id: L, from: A, to: B, passive_rate: 1, repair: {distribution: fixed, mean: 1s}}]
                    loads: [{id: P, node: B}]
                    """
                )
            )
        );
        var tally = new Tally(model.Compiled.Shape);
        tally.Add(new TallyReader(new BatchRunner(model).Run(new Batch(0, Years, 1))));
        var interruptions = tally.Loads.Mean(0, (int)LoadSum.Interruptions) * Years;
        Assert.InRange(interruptions, 0.99 * Years, 1.01 * Years);

        var system = tally.GroupHistograms.Read(
            tally.Shape.System,
            (int)GroupHistogram.FirstSum * TallyShape.HistogramCells,
            Bins.Count
        );
        Expect.Close(interruptions, Enumerable.Range(0, Bins.Count).Sum(bin => system[bin] * Bins.Centre(bin)));
        Expect.Close(
            interruptions,
            Enumerable.Range(0, Bins.Count).Sum(bin => tally.LoadHistograms[bin, 0] * Bins.Centre(bin))
        );
        Expect.Close(
            interruptions,
            tally.LoneFailures.Read(0, 0, DurationBins.Count).Concat(tally.Durations.Read(0, 0, 1)).Sum()
        );
    }
}

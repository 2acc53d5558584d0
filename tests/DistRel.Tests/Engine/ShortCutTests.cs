using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using DistRel.Engine.Simulation.Failures;
using DistRel.Engine.Simulation.Overlaps;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

/// <summary>
/// What the simulation takes for granted of two overlapping failures, against the failure rules, for every pair.
/// </summary>
public class ShortCutTests
{
    [Fact]
    public void Failures_whose_footprints_do_not_meet_have_together_the_effects_they_have_alone()
    {
        var pairs = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var features =
                Features.Temporary | (seed % 2 == 0 ? Features.Loops | Features.Generators | Features.Maintenance : 0);
            features |= (seed % 3 == 0 ? Features.Chances : 0) | (seed % 5 == 0 ? Features.Capacities : 0);
            var table = TableOf(RandomNetworks.Make(seed, features, 1), seed);
            var states = new StateCache(table);
            var grid = table.Compiled.Grid;
            foreach (
                var (row, (mode, first, _)) in table
                    .Origins.Index()
                    .Where(origin => origin.Item.Effect.Outage is not null)
            )
            {
                var state = states.Strike(states.Intact, row, (_, _) => true).Next;
                foreach (var (other, (otherMode, second, _)) in table.Origins.Index())
                {
                    if (
                        otherMode.Element == mode.Element
                        || grid.Area[grid.NodeOf(otherMode.Element)] != first.Outage.Area
                        || first.Response.Involved.Meets(second.Response.Involved)
                    )
                        continue;
                    var together = states.Strike(state, other, (_, _) => true);
                    Assert.True(
                        second.Response.Stages.SequenceEqual(together.Holds),
                        $"seed {seed}: rows {row} and {other} change the switching"
                    );
                    Assert.True(
                        (first.Response.Waiting | second.Response.Waiting).Equals(together.Next.State.Out),
                        $"seed {seed}: rows {row} and {other} change who waits"
                    );
                    pairs++;
                }
            }
        }

        Assert.True(pairs > 10_000);
    }

    [Fact]
    public void Failures_that_are_said_to_add_up_hold_each_load_out_as_long_as_they_do_alone()
    {
        var pairs = 0;
        for (var seed = 0; seed < 600; seed++)
        {
            Features[] more =
            [
                Features.None,
                Features.Loops,
                Features.Levels,
                Features.Capacities,
                Features.Generators,
            ];
            var table = TableOf(
                RandomNetworks.Make(seed, Features.Chances | Features.Temporary | more[seed % 5], 1),
                seed
            );
            var states = new StateCache(table);
            foreach (var (row, (_, first, _)) in table.Origins.Index())
            {
                var state = states.Strike(states.Intact, row, (_, _) => true).Next;
                foreach (var (other, (_, second, _)) in table.Origins.Index())
                {
                    if (
                        table.Rows[row].Area != table.Rows[other].Area
                        || !table.Extents[row].AddsUpWith(table.Extents[other])
                    )
                        continue;
                    var together = states.Strike(state, other, (_, _) => true);
                    Assert.True(
                        Holds(second.Response.Stages, state.State).SetEquals(Holds(together.Holds, state.State)),
                        $"seed {seed}: rows {row} and {other} change the switching"
                    );
                    Assert.True(
                        (first.Response.Waiting | second.Response.Waiting).Equals(
                            together.Next.State.Out | together.UntilRepair
                        ),
                        $"seed {seed}: rows {row} and {other} change who waits"
                    );
                    pairs += first.Response.Interrupted.Overlaps(second.Response.Interrupted) ? 1 : 0;
                }
            }
        }

        Assert.True(pairs > 10_000, $"Only {pairs} pairs had a load in common.");
    }

    // Some have a power flow, and some give way to feeders whose ties are short of room.
    private static FailureTable TableOf(Study study, int seed) =>
        new(
            new CompiledStudy(
                seed % 7 == 0 ? RandomNetworks.Electrified(study, seed)
                : seed % 11 == 0 ? TiedFeeders.Make(seed, (Limited)(seed % 128))
                : study
            )
        );

    // A load that is out anyway does not notice a momentary interruption.
    private static HashSet<(double, int, int)> Holds(Stage[] stages, NetworkState state) =>
        [
            .. stages.SelectMany(stage =>
                (stage.IsMomentary ? stage.Loads - state.Out : stage.Loads)
                    .Indices()
                    .Select(load => (stage.Time.Mean, stage.Operations, load))
            ),
        ];
}

using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Engine.Rules;
using DistRel.Tests.Support;

namespace DistRel.Tests.Exact;

/// <summary>The pick-up after each failure, against a search of every radial way.</summary>
public class BestPickUpTests
{
    private static readonly int[] Priorities = [1, 2, int.MaxValue];

    private static readonly Limited[] Mixes =
    [
        Limited.Capacities,
        Limited.PowerFlow,
        Limited.Capacities | Limited.Priorities | Limited.Phases,
        Limited.PowerFlow | Limited.Capacitors,
        Limited.Capacities | Limited.RemoteControl,
        Limited.PowerFlow | Limited.Capacities | Limited.Priorities | Limited.Phases | Limited.RemoteControl,
    ];

    public static TheoryData<int> Networks => Seeds.First(6);

    [Theory]
    [MemberData(nameof(Networks))]
    public void Each_failure_loses_the_least_energy_that_any_radial_way_does(int batch)
    {
        var held = 0;
        for (var seed = 6 * batch; seed < 6 * batch + 6; seed++)
        {
            var study = TiedFeeders.Make(seed, Mixes[batch % Mixes.Length]);
            var compiled = new CompiledStudy(study);
            var search = new EveryRadialWay(study);
            foreach (var (i, mode) in compiled.EffectTable.Modes.Index())
            {
                var line = (Component)compiled.Grid.Element(mode.Element);
                var response = compiled.EffectTable.Effects[i].Single().Response;
                var least = LeastLost(study, search, line);
                Assert.True(
                    least == Lost(compiled, response),
                    $"seed {seed}, {line.Id}: {Lost(compiled, response)} for {least}"
                );
                held += response.LimitedSteps.Length > 0 ? 1 : 0;
            }
        }

        Assert.True(held > 0, "no limit binds");
    }

    [Theory]
    [MemberData(nameof(Networks))]
    public void Taking_a_tie_away_never_saves_energy(int batch)
    {
        var limits = Mixes[batch % Mixes.Length] & ~Limited.Priorities;
        for (var seed = 10 * batch; seed < 10 * batch + 10; seed++)
        {
            var study = TiedFeeders.Make(seed, seed % 3 == 0 ? limits | Limited.Generators : limits);
            var eens = study.Analyze().At("system/eens").Mean;
            foreach (var tie in study.Components.Where(each => each.Device?.NormallyOpen == true))
            {
                var without = (study with { Components = [.. study.Components.Except([tie])] }).Analyze();
                var other = without.At("system/eens").Mean;
                Assert.True(eens <= other * (1 + 1e-9), $"seed {seed}: {eens} with {tie.Id}, and {other} without");
            }
        }
    }

    // The kWh of each priority, in their order.
    private static (double, double, double) Kwh(IEnumerable<(Load Load, double Hours)> outages)
    {
        var kwh = Array.ConvertAll(Priorities, priority =>
            Math.Round(
                outages.Where(each => each.Load.Priority == priority).Sum(each => each.Load.AverageKw * each.Hours),
                6
            )
        );
        return (kwh[0], kwh[1], kwh[2]);
    }

    private static (double, double, double) Lost(CompiledStudy study, Response response) =>
        Kwh(
            response
                .Stages.Select(stage => (stage.Loads, Hours: stage.Time.Mean))
                .Append((Loads: response.Waiting, Hours: 5))
                .SelectMany(stage => stage.Loads.Indices().Select(load => (study.Grid.Loads[load], stage.Hours)))
        );

    // Remote devices work after a quarter of an hour, the others after one, and the repair takes five.
    private static (double, double, double) LeastLost(Study study, EveryRadialWay search, Component line)
    {
        var atOnce = search.Supplied(line, _ => false).Single();
        var remote = search.Supplied(line, each => each.Device.OperatingTime is not null);
        var byHand = search.Supplied(line, _ => true);
        double HoursOut(Load load, HashSet<Load> early, HashSet<Load> late) =>
            atOnce.Contains(load) ? 0
            : early.Contains(load) ? 0.25
            : late.Contains(load) ? 1
            : 5;
        return remote
            .SelectMany(early =>
                byHand
                    .Where(early.IsSubsetOf)
                    .Select(late => Kwh(study.Loads.Select(load => (load, HoursOut(load, early, late)))))
            )
            .Min();
    }
}

using DistRel.Engine.Analysis;
using DistRel.Engine.Compilation;
using DistRel.Engine.Model;
using DistRel.Tests.Support;

namespace DistRel.Tests.Engine;

public class LevelAndBlinkTests
{
    [Fact]
    public void Overlapping_failures_share_one_level_of_load()
    {
        var down = 200.0 / 8960;
        var hours = 8760 * (0.1 * 3 * down * down * (1 - down) + down * down * down);
        var study = Studies.Case("overlap-levels");
        Expect.Near(hours, study.Simulate(400_000).At("system/saidi"));
        Expect.Near(
            hours,
            (study with { Simulation = new SimulationSettings { ReducesVariance = true } })
                .Simulate(100_000)
                .At("system/saidi")
        );
        Expect.Close(hours, study.Analyze().At("system/saidi").Mean, 0.01);
        Expect.Close(hours, OverlapAnalysis.Analyze(new CompiledStudy(study)).At("system/saidi").Mean, 0.03);
    }

    // Of two temporary faults, 1.2 take one shot and 0.8 take two. So does the permanent fault, which then blows the
    // fuse.
    [Fact]
    public void The_blinks_before_a_fuse_blows_count_for_those_whom_it_spares() =>
        Expect.BothMethods(
            Studies.Case("fuse-saving"),
            ("loads/MAIN/momentary_events", 3),
            ("loads/MAIN/momentary", 1.2 + 2 * 0.8 + 2),
            ("loads/MAIN/frequency", 0),
            ("loads/LATERAL/momentary_events", 1.6),
            ("loads/LATERAL/frequency", 1.4)
        );

    [Fact]
    public void They_count_where_no_fault_is_temporary_too() =>
        Expect.BothMethods(
            Studies.Case("fuse-saving", "components.LAT.temporary_rate=0"),
            ("loads/MAIN/momentary_events", 1)
        );

    [Fact]
    public void A_recloser_that_lets_fuses_blow_causes_none() =>
        Expect.BothMethods(
            Studies.Case("fuse-saving", "components.R.fuse_saving=false"),
            ("loads/MAIN/momentary_events", 0)
        );

    [Fact]
    public void They_do_not_count_where_the_fuse_sticks_and_the_recloser_locks_out() =>
        Expect.BothMethods(
            Studies.Case(
                "fuse-saving",
                "components.LAT.temporary_rate=0",
                "components.LAT.from_device={kind: fuse, success_probability: 0.7}"
            ),
            ("loads/MAIN/momentary_events", 0.7),
            ("loads/MAIN/frequency", 0.3)
        );
}

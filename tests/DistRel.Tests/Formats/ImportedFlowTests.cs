using System.Globalization;
using System.Text;
using DistRel.Engine.Model;
using DistRel.Engine.Network;
using DistRel.Engine.Reporting;
using DistRel.Tests.Support;

namespace DistRel.Tests.Formats;

/// <summary>The impedances, ratings, voltages and phases that imports bring.</summary>
public sealed class ImportedFlowTests : IDisposable
{
    private const string Case = """
        mpc.baseMVA = 10;
        mpc.bus = [1 3 0 0 0 0 1 1 0 66; 2 1 0 0 0 0 1 1 0 11; 3 1 2 1 0 0 1 1 0 11];
        mpc.gen = [1 0 0 9 -9 1.02 10 1 9 0];
        mpc.branch = [TRANSFORMER 0 0 RATIO 0 1; 2 3 0.05 0.04 0 4 0 0 0 0 1];
        """;

    private static readonly string[] Scripts = Samples.Text("flows.dss").Split("\n!= ");

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Circuits => [.. Scripts.Skip(1).Select(script => script.Split(" | ")[0])];
    public static TheoryData<int> Batches => Seeds.First(2);

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Circuits))]
    public void A_balanced_circuit_gives_the_flow_of_OpenDSS(string title)
    {
        var script = Scripts.Single(each => each.StartsWith($"{title} | ", StringComparison.Ordinal));
        var heading = script
            .Split('\n')[0]
            .Split(" | ")[1..]
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture))
            .ToList();

        var flow = FlowResult.Of(Imported("circuit.dss", $"{Scripts[0]}\n! {script}"));

        Expect.Close(heading[0], flow.LossesKw, 5e-4);
        Expect.Close(heading[1], flow.Nodes.Single(node => node.Name == "b").VoltagePu, 5e-5);
    }

    [Fact]
    public void A_split_phase_secondary_has_its_primarys_phase_and_the_amps_of_one_leg()
    {
        var script = Scripts.Single(each => each.StartsWith("A split-phase secondary |", StringComparison.Ordinal));

        var flow = FlowResult.Of(Imported("circuit.dss", $"{Scripts[0]}\n! {script}"));

        var service = flow.Components.Single(each => each.Element.Id == "line.a");
        Assert.Equal((Phases.C, Phases.C), (service.Element.Phases, flow.Study.Loads[0].Phases));
        Expect.Close(30 / 0.95 / (0.416 / Math.Sqrt(3) * flow.Nodes[^1].VoltagePu), service.Amps, 1e-4);
        Expect.Close(service.Amps / 156, service.Loading.Value);
    }

    [Theory]
    [MemberData(nameof(Batches))]
    public void Every_load_of_any_script_gets_the_phases_that_it_needs(int batch)
    {
        foreach (var seed in Enumerable.Range(100 * batch, 100))
        {
            var script = ScriptWithAnyPhases(new Random(seed));

            var problems = new Grid(Imported("circuit.dss", script)).Phases.Problems();

            Assert.True(!problems.Any(), $"{problems.FirstOrDefault()}\n{script}");
        }
    }

    // MATPOWER puts the ratio at the 'from' bus, and then the impedance. Turned round, both must be converted.
    [Theory]
    [InlineData("1 2 0.01 0.1 0 0", 0.95)]
    [InlineData("1 2 0.01 0.1 0 25", 0.95)]
    [InlineData("2 1 0.009025 0.09025 0 25", 1 / 0.95)]
    public void A_case_gives_the_flow_of_its_per_unit_values(string transformer, double ratio)
    {
        // V⁴ + (2 (P R + Q X) - E²) V² + |S|² |Z|² = 0, for one load behind one impedance.
        var (p, q, r, x, e) = (0.2, 0.1, 0.06, 0.14, 1.02 / 0.95);
        var half = e * e / 2 - p * r - q * x;
        var squared = half + Math.Sqrt(half * half - (p * p + q * q) * (r * r + x * x));
        var text = Case.Replace("TRANSFORMER", transformer).Replace("RATIO", $"{ratio}");

        var flow = FlowResult.Of(Imported("case.m", text));

        Assert.Equal([66, 11, 11], flow.Nodes.Select(node => node.NominalKv));
        Expect.Close(Math.Sqrt(squared), flow.Nodes[^1].VoltagePu, 1e-7);
        Expect.Close(10_000 * r * (p * p + q * q) / squared, flow.LossesKw, 1e-6);
        Assert.Equal(4000, flow.Study.Component("2-3").Electrical.RatingKva);
    }

    [Fact]
    public async Task An_import_says_how_to_turn_the_flow_on_and_survives_a_negative_resistance()
    {
        var text = Case.Replace("TRANSFORMER", "1 2 -0.01 0.1 0 0").Replace("RATIO", "1");

        var outcome = await Distrel.Run(
            "import",
            _scratch.Write("case.m", text),
            "--out",
            _scratch["s.yaml"],
            "--reserve",
            "3"
        );

        var study = Studies.Load(_scratch["s.yaml"]);
        Assert.False(study.Settings.UsesPowerFlow);
        Assert.Equal([66, 11], study.Sources.Select(source => source.VoltageKv));
        Assert.Contains("'power_flow: true'", outcome.Out);
        Assert.Matches("warning: '1-2' would have 'r_ohm: -", outcome.Error);
    }

    [Theory]
    [InlineData(0.01 * 121 / 100, "no baseMVA")]
    [InlineData(0.01 * 121 / 5, "", "--base-mva", "5")]
    public async Task Tables_have_no_base_unless_it_is_given(double ohms, string warning, params string[] options)
    {
        _scratch.Write("case/bus.csv", "bus_i,type,Pd,Qd,baseKV\n1,3,0,0,11\n2,1,1,0,11");
        _scratch.Write("case/branch.csv", "fbus,tbus,r,x,status\n1,2,0.01,0.02,1");

        var outcome = await Distrel.Run(["import", _scratch["case"], "--out", _scratch["s.yaml"], .. options]);

        Expect.Close(ohms, Studies.Load(_scratch["s.yaml"]).Components[0].Electrical.ROhm);
        Assert.Equal(warning.Length > 0, outcome.Error.Contains("no baseMVA"));
    }

    [Fact]
    public void A_pandapower_network_has_its_taps_windings_shunts_and_parallel_lines()
    {
        static string Table(string name, string columns, params string[] rows) =>
            $$"""
                "{{name}}": {"columns": ["{{columns.Replace(" ", "\",\"")}}"], "index": [{{string.Join(
                    ',',
                    Enumerable.Range(0, rows.Length)
                )}}], "data": [[{{string.Join("],[", rows)}}]]}
                """;
        string[] tables =
        [
            Table("bus", "vn_kv", "110", "20", "10", "20", "0.4"),
            Table("ext_grid", "bus vm_pu", "0, 1.01"),
            Table(
                "trafo3w",
                "hv_bus mv_bus lv_bus sn_hv_mva sn_mv_mva sn_lv_mva vn_hv_kv vn_mv_kv vn_lv_kv vk_hv_percent vk_mv_percent vk_lv_percent",
                "0, 1, 2, 40, 20, 10, 110, 21, 10, 10, 4, 8"
            ),
            Table(
                "line",
                "from_bus to_bus length_km r_ohm_per_km c_nf_per_km max_i_ka parallel",
                "1, 3, 2, 0.3, 100, 0.2, 2"
            ),
            Table(
                "trafo",
                "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent tap_side tap_neutral tap_pos tap_step_percent",
                "3, 4, 0.4, 20, 0.4, 5, 3, \"hv\", 0, -2, 2.5"
            ),
            Table("shunt", "bus q_mvar vn_kv step", "3, -0.1, 22, 2"),
            Table("load", "bus p_mw q_mvar scaling", "4, 0.2, 0.1, 0.5"),
        ];

        var study = Imported("net.json", $"{{\"f_hz\": 60, {string.Join(',', tables)}}}");

        // Half of 10/20 + 8/10 - 4/10 percent for each MVA is the first leg's, and the rest of 10/20 the second's.
        Expect.Close(0.45 * 40, study.Component("trafo3w 0").Electrical.XPercent, 1e-7);
        Assert.Equal(
            Electrical.None with
            {
                ToKv = 20,
                RatingKva = 20_000,
                XPercent = 1.1025,
                Tap = 1.05,
            },
            study.Component("trafo3w 0 mv").Electrical
        );
        Assert.Equal(
            Electrical.None with
            {
                ToKv = 0.4,
                RatingKva = 400,
                RPercent = 3,
                XPercent = 4,
                Tap = 1.0526316,
            },
            study.Component("trafo 0").Electrical
        );
        var line = study.Component("line 0").Electrical;
        Assert.Equal(
            (0.3, 400.0, 1.01, 50),
            (line.ROhm, line.RatingAmps, study.Sources[0].VoltagePu, study.Loads[0].AverageKvar)
        );
        Expect.Close(4 * 0.1 * 2 * Math.PI * 60, line.BMicrosiemens, 1e-7);
        Expect.Close(200 / 1.21, study.Capacitors[0].Kvar, 1e-7);
    }

    // Lines and transformers on any nodes, with loops, open conductors and ties.
    private static string ScriptWithAnyPhases(Random random)
    {
        string Nodes(int count) =>
            string.Concat(Enumerable.Range(1, 3).OrderBy(_ => random.Next()).Take(count).Select(n => $".{n}"));
        var script = new StringBuilder("New Circuit.c bus1=b0 basekv=12.47\nNew Load.first bus1=b0\n");
        for (var i = 1; i < 12; i++)
        {
            var phases = Math.Min(3, random.Next(1, 6));
            var (from, to) = ($"b{random.Next(Math.Min(i, 8))}", $"b{(i < 8 ? i : random.Next(8))}");
            var same = Nodes(phases);
            script.AppendLine(
                random.Next(8) switch
                {
                    0 => $"New Transformer.t{i} buses=[{from} {to}] conns=[delta wye]",
                    1 =>
                        $"New Transformer.t{i} phases=1 buses=[{from}{Nodes(random.Next(1, 3))} {to}{Nodes(random.Next(1, 3))}]",
                    2 => $"New Line.l{i} {from}{same} {to}{Nodes(phases)} phases={phases}",
                    3 =>
                        $"New Line.l{i} {from}{same} {to}{same} phases={phases}\nOpen Line.l{i} 1 {random.Next(phases + 1)}",
                    _ => $"New Line.l{i} {from}{same} {to}{same} phases={phases}",
                }
            );
            var count = random.Next(1, 4);
            script.AppendLine(
                $"New Load.p{i} bus1={to}{Nodes(count)} phases={random.Next(Math.Max(1, count - 1), count + 1)}"
            );
        }

        return script.ToString();
    }

    private Study Imported(string name, string text) => Samples.Import(_scratch.Write(name, text)).Study;
}

using System.Numerics;
using DistRel.Engine.Model;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>A source. Its impedance can be given in several ways, of which the last one used holds.</summary>
internal sealed class DssSource(string name, Place place) : DssObject("vsource", name, place)
{
    private string _basis = "mvasc3";

    /// <summary>In positive sequence. The defaults are OpenDSS's.</summary>
    public Complex Ohms
    {
        get
        {
            var kv = Number("basekv") ?? 115;
            if (_basis is "z1" or "puz1" && DssNumbers.ReadEach(Text(_basis)!) is [var r, var x])
                return new Complex(r, x) * (_basis == "z1" ? 1 : kv * kv / (Number("basemva") ?? 100));
            if (_basis is "r1" or "x1")
                return new Complex(Number("r1") ?? 1.65, Number("x1") ?? 6.6);
            var mva = _basis == "isc3" ? Math.Sqrt(3) * kv * Number("isc3")!.Value / 1000 : Number("mvasc3") ?? 2000;
            return Complex.FromPolarCoordinates(kv * kv / mva, Math.Atan(Number("x1r1") ?? 4));
        }
    }

    public override void Set(string property, DssValue value)
    {
        base.Set(property, value);
        if (property is "mvasc3" or "isc3" or "r1" or "x1" or "z1" or "puz1")
            _basis = property;
    }

    public override void CopyStateFrom(DssObject other) => _basis = ((DssSource)other)._basis;
}

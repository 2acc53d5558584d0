using DistRel.Engine.Model;
using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>A load shape. It matters only where its values are actual kW, whose mean is a load's average.</summary>
internal sealed class DssLoadShape(string name, Place place, DssFiles files) : DssObject("loadshape", name, place)
{
    // Files are read only for the shapes that matter, and only once.
    private Lazy<double?> _mean = new(() => null);

    public bool IsActual => DssSyntax.IsYes(Text("useactual"));

    /// <summary>Null where the values cannot be followed.</summary>
    public double? Mean => _mean.Value;

    public override void Set(string property, DssValue value)
    {
        base.Set(property, value);
        var folder = files.Folder;
        if (property is "mult" or "pmult")
            _mean = new Lazy<double?>(() => MeanOf(ArrayValues(value.Text, folder)));
        else if (property is "csvfile" or "pqcsvfile")
            _mean = new Lazy<double?>(() => MeanOf(Column(value.Text, folder, 1)));
        else if (property is "sngfile" or "dblfile" || (property == "action" && value.Text is ['n' or 'N', ..]))
            _mean = new Lazy<double?>(() => null);
    }

    public override void CopyStateFrom(DssObject other) => _mean = ((DssLoadShape)other)._mean;

    // Points at hours of their own would need weights, so they are not followed.
    private double? MeanOf(IEnumerable<string> texts)
    {
        var count = (int)Math.Clamp(Number("npts") ?? int.MaxValue, 0, int.MaxValue);
        var values = texts.Take(count).Select(Quantities.Number).ToList();
        return Number("interval") == 0 || values.Contains(null) ? null : values.Average();
    }

    // Either the values themselves, or such as (file=kw.csv col=2 header=yes).
    private IEnumerable<string> ArrayValues(string array, string folder)
    {
        var parameters = DssSyntax.Parameters(array);
        if (parameters is not [{ Name: "file" }, ..])
            return parameters.Select(item => item.Value);
        var arguments = DssSyntax.Arguments(parameters, "file", "column", "header");
        var column = Quantities.Whole(arguments.GetValueOrDefault("column", "1")) ?? 0;
        var values = Column(arguments["file"], folder, (int)Math.Clamp(column, 0, 10_000));
        return values.Skip(DssSyntax.IsYes(arguments.GetValueOrDefault("header")) ? 1 : 0);
    }

    private IEnumerable<string> Column(string file, string folder, int number) =>
        (files.Rows(folder, file, Place) ?? []).Select(row => row.ElementAtOrDefault(number - 1) ?? "");
}

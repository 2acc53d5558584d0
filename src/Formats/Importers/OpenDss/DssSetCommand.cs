using DistRel.Engine.Model;
using DistRel.Formats.Documents;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The options of Set, which Solve takes too. Those that only steer a solution are passed over.</summary>
internal static class DssSetCommand
{
    public static void Execute(DssCircuit circuit, DssFiles files, List<Parameter> arguments, Place place)
    {
        foreach (
            var (option, given) in DssSyntax.Resolve(arguments.Where(each => each.Value.Length > 0), DssClasses.Options)
        )
        {
            if (option == "datapath")
                files.ChangeFolder(given.Value);
            else if (option is not null)
                Set(circuit, option, new DssValue(given.Value, place));
            else if (given.Name is { } name)
                circuit.Warnings.Add(
                    "option",
                    place,
                    $"unknown option '{Words.Shorten(name)}', so it is ignored{Words.Suggest(name, DssClasses.Options)}"
                );
        }
    }

    private static void Set(DssCircuit circuit, string option, DssValue value)
    {
        double Number() =>
            DssNumbers.Read(value.Text)
            ?? throw new StudyException(value.Place, $"'{option}' must be a number, not '{Words.Shorten(value.Text)}'");
        switch (option)
        {
            case "object" or "element":
                circuit.Select(value.Text, value.Place);
                break;
            case "class" or "type":
                circuit.ActiveClass = value.Text.ToLowerInvariant();
                break;
            case "terminal" when circuit.Active is { } active:
                active.ActiveTerminal = (int)Math.Clamp(Number(), 1, 100);
                break;
            case "mode":
                circuit.Controls.ForEach(control => control.Reset());
                if (value.Text is ['a' or 'A', ..])
                    circuit.Warnings.Add(
                        option,
                        value.Place,
                        "the generators and capacitors that AutoAdd would place are left out"
                    );
                break;
            case "loadmult":
                circuit.Options.LoadMultiplier = Number();
                break;
            case "year":
                circuit.Options.Year = Number();
                break;
            case "%growth":
                circuit.Options.GrowthPercent = Number();
                break;
            case "defaultbasefrequency" or "basefrequency":
                circuit.Options.Hertz = Number();
                break;
            case "voltagebases":
                circuit.Options.VoltageBases = DssNumbers.ReadEach(value.Text) ?? [];
                break;
            case "controlmode":
                circuit.Options.AreControlsOn = value.Text is not ['o' or 'O', ..];
                break;
            case "allowduplicates":
                circuit.Options.AllowsDuplicates = DssSyntax.IsYes(value.Text);
                break;
            case "allocationfactors" or "cfactors":
                foreach (var load in circuit.Of("load"))
                    load.Set(option[..^1], value);
                break;
        }
    }
}

namespace DistRel.Formats.Results;

/// <summary>What the keys of a result are called for people, and their units.</summary>
internal static class IndexNames
{
    public static string Label(string key) =>
        key switch
        {
            "ecost_sustained" => "ECOST sustained",
            "ecost_momentary" => "ECOST momentary",
            "maifi_e" => "MAIFI_E",
            "celid_s" => "CELID-s",
            "celid_t" => "CELID-t",
            _ when key.StartsWith("planned_", StringComparison.Ordinal) => $"{Label(key["planned_".Length..])} planned",
            _ => key.ToUpperInvariant().Replace('_', '-'),
        };

    public static string Unit(string key) =>
        key.Replace("planned_", "", StringComparison.Ordinal) switch
        {
            "saifi" or "asifi" or "caifi" or "maifi" => "interruptions/yr",
            "maifi_e" => "events/yr",
            "saidi" or "asidi" or "ctaidi" => "h/yr",
            "caidi" => "h/interruption",
            "eens" => "kWh/yr",
            "aens" => "kWh/customer/yr",
            "asai" or "asui" => "share of hours",
            "ecost" or "ecost_sustained" or "ecost_momentary" => "cost/yr",
            _ => "share of customers",
        };
}

namespace DistRel.Formats.Records;

/// <summary>The columns of an outage log, and the headers under which they need no --column.</summary>
internal static class LogColumns
{
    public static readonly RecordField[] Fields =
    [
        new(
            "start",
            "start startdatetime outagestart interruptionstart startdate outagestartdate dateoff dateout started startedat "
                + "begin began outagedate date starttime outagestarttime timeoff timeout offtime"
        ),
        new("start_time", "starttime outagestarttime timeoff timeout offtime time"),
        new(
            "end",
            "end enddatetime outageend interruptionend enddate outageenddate dateon restored restoredat daterestored "
                + "restorationdate restoredate ended endedat endtime outageendtime timeon ontime timerestored "
                + "restorationtime restoretime"
        ),
        new("end_time", "endtime outageendtime timeon ontime timerestored restorationtime restoretime"),
        new("duration", "duration outageduration interruptionduration minutes hours", IsTime: true),
        new(
            "customers",
            "customers customersinterrupted customersaffected affectedcustomers customersout numcustomersout "
                + "numberofcustomers numcustomers customercount ci"
        ),
        new("event", "event eventid eventno eventnumber incident incidentid incidentnumber outageid outagenumber"),
        new("feeder", "feeder feederid feedername circuit circuitid circuitname"),
        new("component", "component componentid failedcomponent asset assetid equipmentid"),
        new("cause", "cause outagecause causedescription causecode reason"),
        new("planned", "planned isplanned scheduled plannedoutage"),
    ];
}

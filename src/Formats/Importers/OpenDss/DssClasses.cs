namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// The properties of the classes that matter here, in OpenDSS's own order, which decides what a value with no name sets
/// and what an abbreviation stands for. Checked against the source of DSS C-API 0.14.
/// </summary>
internal static class DssClasses
{
    private const string Element = " basefreq enabled like";
    private const string Delivery = " normamps emergamps faultrate pctperm repair" + Element;
    private const string Control = "monitoredobj monitoredterm switchedobj switchedterm";

    public static readonly Dictionary<string, string[]> Properties = new Dictionary<string, string>
    {
        ["line"] =
            "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry units spacing wires earthmodel "
            + "cncables tscables b1 b0 seasons ratings linetype"
            + Delivery,
        ["transformer"] =
            "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray thermal n m flrise hsrise "
            + "%loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 "
            + "leadlag wdgcurrents core rdcohms seasons ratings"
            + Delivery,
        ["autotrans"] =
            "phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx xht xxt xscarray thermal n m flrise hsrise "
            + "%loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xrconst leadlag wdgcurrents"
            + Delivery,
        ["reactor"] =
            "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh" + Delivery,
        ["capacitor"] = "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states" + Delivery,
        ["load"] =
            "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu vminnorm vminemerg xfkva "
            + "allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm xrharm "
            + "spectrum"
            + Element,
        ["generator"] =
            "phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn status class vpu maxkvar minkvar pvfactor "
            + "forceon kva mva xd xdp xdpp h d usermodel userdata shaftmodel shaftdata dutystart debugtrace balanced xrdp"
            + Element,
        ["vsource"] =
            "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence bus2"
            + Element,
        ["relay"] =
            Control
            + " type phasecurve groundcurve phasetrip groundtrip tdphase tdground phaseinst groundinst reset shots recloseintervals delay "
            + "overvoltcurve undervoltcurve kvbase 47%pickup 46baseamps 46%pickup 46isqt variable overtrip undertrip breakertime action z1mag z1ang z0mag "
            + "z0ang mphase mground eventlog debugtrace distreverse normal state"
            + Element,
        ["recloser"] =
            Control
            + " numfast phasefast phasedelayed groundfast grounddelayed phasetrip groundtrip phaseinst groundinst reset shots "
            + "recloseintervals delay action tdphfast tdgrfast tdphdelayed tdgrdelayed normal state"
            + Element,
        ["fuse"] = Control + " fusecurve ratedcurrent delay action normal state" + Element,
        ["swtcontrol"] = "switchedobj switchedterm action lock delay normal state reset" + Element,
        ["energymeter"] =
            "element terminal action option kvanormal kvaemerg peakcurrent zonelist localonly mask losses linelosses xfmrlosses seqlosses "
            + "3phaselosses vbaselosses phasevoltagereport int_rate int_duration"
            + Element,
        ["linecode"] =
            "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps faultrate pctperm repair kron rg xg rho neutral like",
        ["xfmrcode"] = "phases windings wdg conn kv kva tap %r like",
    }.ToDictionary(entry => entry.Key, entry => entry.Value.Split(' '));

    /// <summary>
    /// The commands, in the order that decides their abbreviations. Most only solve or report, and none is ever carried
    /// out.
    /// </summary>
    public static readonly string[] Commands =
    [
        .. (
            "new edit more m ~ select save show solve enable disable plot reset compile set dump open close // redirect help quit ? next panel sample clear "
            + "about calcvoltagebases setkvbase buildy get init export fileedit voltages currents powers seqvoltages seqcurrents seqpowers losses "
            + "phaselosses cktlosses allocateloads formedit totals capacity classes userclasses zsc zsc10 zscrefresh ysc puvoltages varvalues varnames "
            + "buscoords makebuslist makeposseq reduce interpolate alignfile top rotate vdiff summary distribute di_plot comparecases yearlycurves cd "
            + "visualize closedi doscmd estimate reconductor latlongcoords batchedit setbusxy relcalc var remove clearall"
        ).Split(' '),
    ];
}

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>
/// The words of OpenDSS's language, in its own order, which decides what a value with no name sets and what an
/// abbreviation stands for. Checked against the source of DSS C-API 0.14.
/// </summary>
internal static class DssClasses
{
    // The properties that a class inherits, which follow its own.
    private const string Data = "like";
    private const string Element = "basefreq enabled like";
    private const string Delivery = "normamps emergamps faultrate pctperm repair basefreq enabled like";
    private const string Conductor =
        "rdc rac runits gmrac gmrunits radius radunits normamps emergamps diam seasons ratings capradius like";
    private const string Cable = $"epsr inslayer diains diacable {Conductor}";

    /// <summary>The classes that are read, with their properties.</summary>
    public static readonly Dictionary<string, string[]> Properties = new()
    {
        ["line"] = List(
            """
            bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg rho geometry
            units spacing wires earthmodel cncables tscables b1 b0 seasons ratings linetype
            """,
            Delivery
        ),
        ["transformer"] = List(
            """
            phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt xscarray
            thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname
            %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons
            ratings
            """,
            Delivery
        ),
        ["autotrans"] = List(
            """
            phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx xht xxt xscarray
            thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub maxtap mintap numtaps subname
            %imag ppm_antifloat %rs bank xrconst leadlag wdgcurrents
            """,
            Delivery
        ),
        ["reactor"] = List(
            """
            bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve lmh
            """,
            Delivery
        ),
        ["capacitor"] = List(
            """
            bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states
            """,
            Delivery
        ),
        ["load"] = List(
            """
            phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status class vminpu vmaxpu
            vminnorm vminemerg xfkva allocationfactor kva %mean %stddev cvrwatts cvrvars kwh kwhdays cfactor
            cvrcurve numcust zipv %seriesrl relweight vlowpu puxharm xrharm spectrum
            """,
            Element
        ),
        ["generator"] = List(
            """
            phases bus1 kv kw pf kvar model vminpu vmaxpu yearly daily duty dispmode dispvalue conn status class vpu
            maxkvar minkvar pvfactor forceon kva mva xd xdp xdpp h d usermodel userdata shaftmodel shaftdata
            dutystart debugtrace balanced xrdp usefuel fuelkwh %fuel %reserve refuel dynamiceq dynout spectrum
            """,
            Element
        ),
        ["vsource"] = List(
            """
            bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 scantype sequence
            bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal spectrum
            """,
            Element
        ),
        ["relay"] = List(
            """
            monitoredobj monitoredterm switchedobj switchedterm type phasecurve groundcurve phasetrip groundtrip
            tdphase tdground phaseinst groundinst reset shots recloseintervals delay overvoltcurve undervoltcurve
            kvbase 47%pickup 46baseamps 46%pickup 46isqt variable overtrip undertrip breakertime action z1mag z1ang
            z0mag z0ang mphase mground eventlog debugtrace distreverse normal state doc_tiltanglelow
            doc_tiltanglehigh doc_tripsettinglow doc_tripsettinghigh doc_tripsettingmag doc_delayinner
            doc_phasecurveinner doc_phasetripinner doc_tdphaseinner doc_p1blocking
            """,
            Element
        ),
        ["recloser"] = List(
            """
            monitoredobj monitoredterm switchedobj switchedterm numfast phasefast phasedelayed groundfast
            grounddelayed phasetrip groundtrip phaseinst groundinst reset shots recloseintervals delay action
            tdphfast tdgrfast tdphdelayed tdgrdelayed normal state
            """,
            Element
        ),
        ["fuse"] = List(
            """
            monitoredobj monitoredterm switchedobj switchedterm fusecurve ratedcurrent delay action normal state
            """,
            Element
        ),
        ["swtcontrol"] = List(
            """
            switchedobj switchedterm action lock delay normal state reset
            """,
            Element
        ),
        ["energymeter"] = List(
            """
            element terminal action option kvanormal kvaemerg peakcurrent zonelist localonly mask losses linelosses
            xfmrlosses seqlosses 3phaselosses vbaselosses phasevoltagereport int_rate int_duration saifi saifikw
            saidi caidi custinterrupts
            """,
            Element
        ),
        ["linecode"] = List(
            """
            nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps faultrate pctperm
            repair kron rg xg rho neutral b1 b0 seasons ratings linetype
            """,
            Data
        ),
        ["xfmrcode"] = List(
            """
            phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray thermal n m
            flrise hsrise %loadloss %noloadloss normhkva emerghkva maxtap mintap numtaps %imag ppm_antifloat %rs x12
            x13 x23 rdcohms seasons ratings
            """,
            Data
        ),
        ["loadshape"] = List(
            """
            npts interval mult hour mean stddev csvfile sngfile dblfile action qmult useactual pmax qmax sinterval
            minterval pbase qbase pmult pqcsvfile memorymapping interpolation
            """,
            Data
        ),
        ["linegeometry"] = List(
            """
            nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable tscable cncables
            tscables seasons ratings linetype
            """,
            Data
        ),
        ["linespacing"] = List(
            """
            nconds nphases x h units
            """,
            Data
        ),
        ["wiredata"] = List(Conductor),
        ["cndata"] = List("k diastrand gmrstrand rstrand", Cable),
        ["tsdata"] = List("diashield tapelayer tapelap", Cable),
        ["regcontrol"] = List(
            """
            transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg revband revr revx tapdelay
            debugtrace maxtapchange inversetime tapwinding vlimit ptphase revthreshold revdelay revneutral eventlog
            remoteptratio tapnum reset ldc_z rev_z cogen
            """,
            Element
        ),
    };

    /// <summary>Classes that join buses or draw load, so that leaving them out changes the result.</summary>
    public static readonly string[] NotFollowed = List("gicline gictransformer upfc vsconverter indmach012");

    /// <summary>Classes that change neither who is supplied nor what fails.</summary>
    public static readonly string[] Harmless = List(
        """
        tshape priceshape xycurve growthshape tcc_curve spectrum isource vccs capcontrol fault dynamicexp
        gendispatcher storage storagecontroller pvsystem upfccontrol espvlcontrol gicsource
        invcontrol expcontrol monitor sensor fmonitor windgen generic5
        """
    );

    /// <summary>Most of the commands only solve or report, and none of those is carried out.</summary>
    public static readonly string[] Commands = List(
        """
        new edit more m ~ select save show solve enable disable plot reset compile set dump open close // redirect
        help quit ? next panel sample clear about calcvoltagebases setkvbase buildy get init export fileedit
        voltages currents powers seqvoltages seqcurrents seqpowers losses phaselosses cktlosses allocateloads
        formedit totals capacity classes userclasses zsc zsc10 zscrefresh ysc puvoltages varvalues varnames
        buscoords makebuslist makeposseq reduce interpolate alignfile top rotate vdiff summary distribute di_plot
        comparecases yearlycurves cd visualize closedi doscmd estimate reconductor _initsnap _solvenocontrol
        _samplecontrols _docontrolactions _showcontrolqueue _solvedirect _solvepflow addbusmarker uuids
        setloadandgenkv cvrtloadshapes nodediff rephase setbusxy updatestorage obfuscate latlongcoords batchedit
        pstcalc variable reprocessbuses clearbusmarkers relcalc var cleanup finishtimestep nodelist connect
        disconnect remove calcincmatrix calcincmatrix_o refine_buslevels calclaplacian exportoverloads
        exportvviolations zsc012 allpceatbus allpdeatbus totalpowers giscoords clearall comhelp newactor wait
        solveall aggregateprofiles tear_circuit abort clone
        """
    );

    /// <summary>The options of Set and Solve.</summary>
    public static readonly string[] Options = List(
        """
        type element hour sec year frequency stepsize mode random number time class object circuit editor tolerance
        maxiterations h loadmodel loadmult normvminpu normvmaxpu emergvminpu emergvmaxpu %mean %stddev ldcurve
        %growth genkw genpf capkvar addtype allowduplicates zonelock ueweight lossweight ueregs lossregs
        voltagebases algorithm trapezoidal autobuslist controlmode tracecontrol genmult defaultdaily defaultyearly
        allocationfactors cktmodel pricesignal pricecurve terminal basefrequency harmonics maxcontroliter bus
        datapath keeplist reduceoption demandinterval %normal diverbose casename markercode nodewidth log recorder
        overloadreport voltexceptionreport cfactors showexport numallociterations defaultbasefrequency markswitches
        switchmarkercode daisysize marktransformers transmarkercode transmarkersize loadshapeclass earthmodel
        querylog markcapacitors markregulators markpvsystems markstorage capmarkercode regmarkercode pvmarkercode
        storemarkercode capmarkersize regmarkersize pvmarkersize storemarkersize neglectloady markfuses
        fusemarkercode fusemarkersize markreclosers reclosermarkercode reclosermarkersize registryupdate markrelays
        relaymarkercode relaymarkersize processtime totaltime steptime sampleenergymeters miniterations
        dssvisualizationtool keepload zmag seasonrating seasonsignal linetypes eventlogdefault longlinecorrection
        showreports numcpus numcores numactors activeactor cpu actorprogress parallel concatenatereports numanodes
        coverage num_subcircuits adiakoptics linkbranches
        """
    );

    private static string[] List(string own, string inherited = "") =>
        $"{own} {inherited}".Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}

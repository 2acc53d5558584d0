namespace DistRel.Engine.Results;

/// <summary>
/// What is known beforehand of the outages that a simulation may not have seen yet, for each load or each group.
/// </summary>
internal interface IRareOutages
{
    /// <summary>
    /// Outages are rare until so many are expected in the years simulated. Their own scatter is no guide before that.
    /// </summary>
    const double Count = 200;

    /// <summary>The upper end of the 95% interval of a Poisson mean, when no event has been seen.</summary>
    const double MostUnseen = 3.69;

    /// <summary>What one of the worst outages adds to a lane. Zero only where nothing can.</summary>
    double OneOutage(int entity, int lane);

    /// <summary>
    /// The variance of one year's sum in a lane, from the worst outages that are still rare after so many years.
    /// </summary>
    double Variance(int entity, int lane, double years);
}

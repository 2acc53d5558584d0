using System.Numerics;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>The impedances and capacitances between the conductors of a line, for one unit of length.</summary>
/// <param name="Ohms">Self and mutual impedances.</param>
/// <param name="Nanofarads">The nodal matrix, whose mutual terms are negative.</param>
internal sealed record DssLineMatrix(Complex[,] Ohms, Complex[,] Nanofarads)
{
    public int Order => Ohms.GetLength(0);

    /// <summary>The matrix of a transposed line with these sequence values. One phase alone has the first.</summary>
    public static Complex[,] OfSequences(int order, Complex positive, Complex zero) =>
        Filled(order, (i, j) => order == 1 ? positive : (zero - positive) / 3 + (i == j ? positive : 0));

    public static Complex[,] Filled(int order, Func<int, int, Complex> value)
    {
        var matrix = new Complex[order, order];
        for (var i = 0; i < order; i++)
        {
            for (var j = 0; j < order; j++)
                matrix[i, j] = value(i, j);
        }

        return matrix;
    }

    /// <summary>Kron's reduction: the matrix of the kept conductors, with all others earthed at both ends.</summary>
    public static Complex[,] Reduced(Complex[,] matrix, int[] kept)
    {
        var order = matrix.GetLength(0);
        foreach (var earthed in Enumerable.Range(0, order).Except(kept))
        {
            var before = matrix;
            if (before[earthed, earthed] != 0)
                matrix = Filled(order, (i, j) =>
                    before[i, j] - before[i, earthed] * before[earthed, j] / before[earthed, earthed]
                );
        }

        return Filled(kept.Length, (i, j) => matrix[kept[i], kept[j]]);
    }

    /// <summary>
    /// What each of the live conductors meets when they share the load evenly. Three phases give the positive sequence,
    /// which is the self term less the mutual one. So do the two legs of a split phase. Two of three phases, whose
    /// currents are 120° apart, leave half of the mutual term out.
    /// </summary>
    public (Complex Ohms, double Nanofarads) Balanced(int[] live, bool isSplitPhase)
    {
        var share = live.Length == 2 && !isSplitPhase ? 0.5 : 1;
        Complex Of(Complex[,] matrix)
        {
            var order = live.Length;
            var self = Complex.Zero;
            var mutual = Complex.Zero;
            for (var i = 0; i < order; i++)
            {
                self += matrix[i, i];
                for (var j = 0; j < i; j++)
                    mutual += 2 * matrix[i, j];
            }

            return (self - (order == 1 ? 0 : share * mutual / (order - 1))) / order;
        }

        return (Of(Reduced(Ohms, live)), Of(Filled(live.Length, (i, j) => Nanofarads[live[i], live[j]])).Real);
    }
}

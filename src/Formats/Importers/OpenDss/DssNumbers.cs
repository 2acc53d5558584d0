using DistRel.Formats.StudyFormat;

namespace DistRel.Formats.Importers.OpenDss;

/// <summary>A script's numbers, which may be expressions in reverse Polish notation, with angles in degrees.</summary>
internal static class DssNumbers
{
    /// <summary>Null for text that is neither a number nor a sound expression.</summary>
    public static double? Read(string text)
    {
        if (Quantities.Number(text) is { } plain)
            return plain;
        var stack = new List<double>();
        foreach (var word in text.ToLowerInvariant().Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries))
        {
            if (!Apply(word, stack) || !(Math.Abs(stack[^1]) <= Quantities.Largest))
                return null;
        }

        return stack.Count > 0 ? stack[^1] : null;
    }

    /// <summary>The numbers of an array; null if it holds anything else.</summary>
    public static double[]? ReadEach(string array)
    {
        var numbers = Array.ConvertAll(DssSyntax.Items(array), Read);
        return numbers.Contains(null) ? null : Array.ConvertAll(numbers, number => number!.Value);
    }

    private static bool Apply(string word, List<double> stack)
    {
        if ((word == "pi" ? Math.PI : Quantities.Number(word)) is { } number)
        {
            stack.Add(number);
        }
        else if (stack.Count >= 1 && OfOne(word, stack[^1]) is { } ofOne)
        {
            stack[^1] = ofOne;
        }
        else if (stack.Count >= 2 && OfTwo(word, stack[^2], stack[^1]) is { } ofTwo)
        {
            stack.RemoveAt(stack.Count - 1);
            stack[^1] = ofTwo;
        }
        else if (stack.Count >= 2 && word == "swap")
        {
            stack.Reverse(stack.Count - 2, 2);
        }
        else
        {
            return false;
        }

        return true;
    }

    private static double? OfOne(string word, double x) =>
        word switch
        {
            "sqr" => x * x,
            "sqrt" => Math.Sqrt(x),
            "inv" => 1 / x,
            "ln" => Math.Log(x),
            "log10" => Math.Log10(x),
            "exp" => Math.Exp(x),
            "sin" => Math.Sin(double.DegreesToRadians(x)),
            "cos" => Math.Cos(double.DegreesToRadians(x)),
            "tan" => Math.Tan(double.DegreesToRadians(x)),
            "asin" => double.RadiansToDegrees(Math.Asin(x)),
            "acos" => double.RadiansToDegrees(Math.Acos(x)),
            "atan" => double.RadiansToDegrees(Math.Atan(x)),
            _ => null,
        };

    private static double? OfTwo(string word, double y, double x) =>
        word switch
        {
            "+" => y + x,
            "-" => y - x,
            "*" => y * x,
            "/" => y / x,
            "^" => Math.Pow(y, x),
            "atan2" => double.RadiansToDegrees(Math.Atan2(y, x)),
            _ => null,
        };
}

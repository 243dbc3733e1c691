using CsCheck;

namespace WirelessHart.Tests.Support;

internal static class Property
{
    /// <summary>
    /// Checks a property on inputs that are the same in every run; CsCheck's own seed fixes only the first.
    /// </summary>
    public static void Holds<T>(this Gen<T> inputs, Action<T> check, int cases = 500)
    {
        var random = new PCG(1, 2026UL);
        for (int index = 0; index < cases; index++)
        {
            check(inputs.Generate(random, null, out _));
        }
    }
}

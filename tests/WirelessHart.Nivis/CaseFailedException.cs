namespace WirelessHart.Nivis;

/// <summary>Ends a case, and says what did not hold.</summary>
internal sealed class CaseFailedException(string message) : Exception(message)
{
    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new CaseFailedException(otherwise);
        }
    }
}

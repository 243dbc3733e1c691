namespace WirelessHart.Simulation.Text;

internal static class Latin1
{
    private static readonly (char Mark, string Letters, string Composed)[] Accents =
    [
        ('\u0300', "AEIOUaeiou", "ÀÈÌÒÙàèìòù"),
        ('\u0301', "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"),
        ('\u0302', "AEIOUaeiou", "ÂÊÎÔÛâêîôû"),
        ('\u0303', "ANOano", "ÃÑÕãñõ"),
        ('\u0308', "AEIOUaeiouy", "ÄËÏÖÜäëïöüÿ"),
        ('\u030A', "Aa", "Åå"),
        ('\u0327', "Cc", "Çç"),
    ];

    /// <summary>Joins letters with their accents, which <see cref="string.Normalize()"/> does only with ICU.</summary>
    public static string Compose(string text)
    {
        foreach ((char mark, string letters, string composed) in Accents)
        {
            for (int at = 0; at < letters.Length && text.Contains(mark); at++)
            {
                text = text.Replace($"{letters[at]}{mark}", $"{composed[at]}", StringComparison.Ordinal);
            }
        }

        return text;
    }
}

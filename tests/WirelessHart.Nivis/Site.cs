namespace WirelessHart.Nivis;

/// <summary>
/// Eight motes in three rows. Motes 1 to 3 hear the access point, 4 to 6 are two hops out, and 7 and 8 are three. Each
/// mote of the outer rows hears at least two of the row before it, so it has a way left when any one mote dies.
/// </summary>
internal static class Site
{
    public const int AccessPoint = 0;
    public const int Motes = 8;

    /// <summary>The two ends, the level in dBm, and the share of frames and of ACKs that is lost.</summary>
    public static readonly (int First, int Second, double Level, double Loss)[] Paths =
    [
        (AccessPoint, 1, -62, 0.10), (AccessPoint, 2, -66, 0.10), (AccessPoint, 3, -70, 0.15),
        (1, 2, -64, 0.10), (2, 3, -68, 0.15),
        (1, 4, -66, 0.10), (2, 4, -74, 0.20), (2, 5, -64, 0.10), (3, 5, -72, 0.15), (1, 6, -76, 0.20),
        (3, 6, -68, 0.10),
        (4, 5, -70, 0.15), (5, 6, -70, 0.15),
        (4, 7, -66, 0.10), (5, 7, -72, 0.20), (5, 8, -68, 0.15), (6, 8, -74, 0.20),
        (7, 8, -66, 0.10),
    ];

    /// <summary>Every row has motes of both modes.</summary>
    public static bool IsStandalone(int mote) => mote % 2 == 0;
}

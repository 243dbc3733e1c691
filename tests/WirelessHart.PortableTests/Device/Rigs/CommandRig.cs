namespace WirelessHart.PortableTests.Device.Rigs;

/// <summary>
/// Gives the command tests their rig. WirelessHart.Tests compiles the same tests with its own version of this class,
/// which sends every command across a simulated mesh.
/// </summary>
internal static class CommandRig
{
    public static Rig Start(Instrument? instrument = null) => new DirectRig(instrument ?? new Instrument());
}

using WirelessHart.Tests.Device;

namespace WirelessHart.PortableTests.Device.Rigs;

/// <summary>
/// In this project the portable command tests run across the mesh: as they stand against a standalone mote, and through
/// the classes of SerialModeCommandTests.cs against a sensor processor.
/// </summary>
internal sealed class CommandRig
{
    private static readonly AsyncLocal<CommandRig?> SerialMode = new();

    private bool _used;

    /// <summary>Applies to the rest of the test that calls it.</summary>
    public static CommandRig ChooseSerialMode() => SerialMode.Value = new CommandRig();

    public static Rig Start(Instrument? instrument = null)
    {
        SerialMode.Value?._used = true;
        return new MeshRig(instrument ?? new Instrument(), standalone: SerialMode.Value == null);
    }

    public void AssertUsed() => Assert.IsTrue(_used, "The test ran in the wrong mode.");
}

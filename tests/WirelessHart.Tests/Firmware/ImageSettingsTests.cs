using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol.Ports;
using WirelessHart.Simulation.Hardware;

namespace WirelessHart.Tests.Firmware;

/// <summary>The files are laid out as the packed structures of nf-interpreter's nanoHAL_Network.h.</summary>
[TestClass]
public sealed class ImageSettingsTests
{
    // The marker, an id, three enumerations, the SSID and the password; then "enable, connect, smart configuration".
    private static readonly byte[] Station = [.. "WN1\0"u8, .. new byte[4 + 3 + 32 + 64], 0x0E];

    private readonly MemoryFlash _drive = new();

    [TestMethod]
    public void TheAddressIsTheChipsOwnOrLiesUnderTheHartPrefix()
    {
        Assert.AreEqual(0, ImageSettings.ReadAddress(_drive, 0));
        _drive.Write("con_CN1_0.sys", [.. "CN1\0"u8, 0xF4, 0x12, 0xFA, 0x9E, 0x18, 0x80, .. new byte[106]]);
        Assert.AreEqual("F412FAFFFE9E1880", $"{ImageSettings.ReadAddress(_drive, 0):X16}");
        Assert.AreEqual("001B1EE0FF9E1880", $"{ImageSettings.ReadAddress(_drive, 0xE0FF):X16}");
    }

    [TestMethod]
    public void WifiIsTurnedOffOnceAndNothingElseChanges()
    {
        _drive.Write("con_WN1_0.sys", [.. Station]);
        Assert.IsFalse(ImageSettings.IsWifiOff(_drive));
        Assert.IsTrue(ImageSettings.TurnWifiOff(_drive));
        CollectionAssert.AreEqual((byte[])[.. Station[..^1], 0x01], _drive.Read("con_WN1_0.sys"));
        Assert.IsTrue(ImageSettings.IsWifiOff(_drive));
        Assert.IsFalse(ImageSettings.TurnWifiOff(_drive));
    }

    // True restarts the chip, which would then never get further.
    [TestMethod]
    public void AFailingFlashAsksForNoRestart()
    {
        Assert.IsFalse(ImageSettings.TurnWifiOff(new WornDrive([.. Station])));
        Assert.IsFalse(ImageSettings.TurnWifiOff(new WornDrive([])));
        Assert.AreEqual(0, ImageSettings.ReadAddress(new WornDrive([]), 0));
    }

    private sealed class WornDrive(byte[] everyFile) : IStorage
    {
        public byte[]? Read(string name) => everyFile;

        public bool Write(string name, byte[] content) => false;

        public bool Delete(string name) => false;
    }
}

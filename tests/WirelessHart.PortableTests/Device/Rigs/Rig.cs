using WirelessHart.Protocol;

namespace WirelessHart.PortableTests.Device.Rigs;

/// <summary>
/// An instrument, and a master that sends it commands. Data are written as <see cref="Layout"/> describes.
/// </summary>
internal abstract class Rig(Instrument instrument)
{
    public readonly Instrument Instrument = instrument;

    /// <summary>The device status that came with the last response.</summary>
    public int Status;

    /// <summary>Returns the response code and the data.</summary>
    public abstract byte[] Ask(int command, byte[] data);

    public abstract void Wait(long microseconds);

    public void WaitSeconds(int seconds) => Wait(seconds * Time.Second);

    public void Expect(int command, string request, int code, string response) =>
        Layout.AssertMatch(Layout.Format([(byte)code]) + " " + response, Ask(command, Layout.Parse(request)),
            command + ": " + request);

    public void Read(int command, string response) => Expect(command, "", 0, response);

    public void Read(int command, string request, string response) => Expect(command, request, 0, response);

    /// <summary>Expects success and an echo.</summary>
    public void Write(int command, string data) => Expect(command, data, 0, data);

    public void Refuse(int command, string request, int code) => Expect(command, request, code, "");

    public int ChangeCounter() => Bytes.ReadUInt16(Ask(0, []), 15);

    public void AssertStatus(int mask, int expected) => Assert.AreEqual(expected, Status & mask);
}

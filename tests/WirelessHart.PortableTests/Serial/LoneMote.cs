using WirelessHart.Mote;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.PortableTests.Serial;

/// <summary>A mote with no radio module, on a board that the test controls, spoken to in the guide's bytes.</summary>
internal sealed class LoneMote : IBoard, IUart, IRandom
{
    public const string Key = "00112233445566778899AABBCCDDEEFF";
    public const long Timeout = 500 * Time.Millisecond;

    public readonly CuttableFlash Flash;
    public SerialMote Mote = null!;
    public long Now;
    public long Strobe = Time.Never;
    public int Resets;
    public int Sleeps;

    private readonly RecordingUart _host = new();
    private int _id;

    public LoneMote(CuttableFlash? flash = null) => Flash = flash ?? new CuttableFlash();

    public long SerialNumber { get; set; } = 0x001B1EF982000001;

    public byte[]? FactoryJoinKey { get; set; }

    public bool IsSupplyLow { get; set; }

    public float Temperature { get; set; } = float.NaN;

    /// <summary>A mote whose boot event is acknowledged.</summary>
    public static LoneMote Idle(CuttableFlash? flash = null) => new LoneMote(flash).Reboot();

    /// <summary>Powers the mote on, and returns what it sends first.</summary>
    public string Boot()
    {
        Flash.Steps = CuttableFlash.NoCut;
        _host.Take();
        Mote = new SerialMote(new MotePorts(_host, this, Flash, new ManagedAes(), new ManagedCrc32(), this, this));
        return Wait(0);
    }

    public LoneMote Reboot()
    {
        Hear(Boot().Substring(4, 2) == "0A" ? "0F 00 03 00" : "0F 00 01 00");
        return this;
    }

    /// <summary>Lets time pass, and returns the frames that the mote sent meanwhile.</summary>
    public string Wait(long time)
    {
        long end = Now + time;
        for (long due = Mote.Poll(Now); due <= end; due = Mote.Poll(Now))
        {
            Assert.IsTrue(due > Now, "The mote asked to be polled in the past.");
            Now = due;
        }

        Now = end;
        return Wire.Unframe(_host.Take());
    }

    public string HearBytes(byte[] wire, int offset, int count)
    {
        Mote.OnHostBytes(wire, offset, count, Now);
        return Wait(0);
    }

    /// <summary>Sends the mote a frame, and returns the frames that it sends at once.</summary>
    public string Hear(string frame)
    {
        byte[] wire = Wire.Frame(frame);
        return HearBytes(wire, 0, wire.Length);
    }

    /// <summary>Sends a command and its payload, and returns the code and payload of the response.</summary>
    public string Ask(string request, int flags = 0)
    {
        byte[] bytes = Hex.Parse(request);
        _id ^= 2;
        byte[] header = [bytes[0], (byte)(bytes.Length - 1), (byte)(flags | _id)];
        string frames = Hear(Hex.Format(header, 0, 3) + Hex.Format(bytes, 1, bytes.Length - 1));
        byte[] response = Hex.Parse((frames.Length > 0 ? frames : Wait(Timeout)).Split('|')[0]);
        Assert.IsTrue(response[0] == bytes[0] && response[1] == response.Length - 4
            && response[2] == (_id | 1), frames);
        return Hex.Format(response, 3, response.Length - 3);
    }

    public void Expect(string request, string response, int flags = 0) =>
        Wire.AssertEqual(response, Ask(request, flags));

    /// <summary>The last byte of the alarms in moteStatus.</summary>
    public int Alarms() => Hex.Parse(Ask("02 0E"))[10];

    long IBoard.TakeTimeStrobe()
    {
        long strobe = Strobe;
        Strobe = Time.Never;
        return strobe;
    }

    void IBoard.Reset() => Resets++;

    void IBoard.Sleep() => Sleeps++;

    void IUart.Write(byte[] buffer, int offset, int count)
    {
    }

    int IRandom.Below(int limit) => 0;
}

using System.Collections;
using WirelessHart.Device;
using WirelessHart.Device.Core;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.PortableTests.Device.Rigs;

/// <summary>Plays the mote, the manager and the flash around one instrument.</summary>
internal sealed class DirectRig : Rig, INetworkPort, IStorage
{
    public readonly ArrayList Packets = [];
    public readonly ArrayList PacketTimes = [];

    /// <summary>The last period asked for, by application domain.</summary>
    public readonly int[] Asked = new int[4];

    public long Now = Time.Second;
    public long Deadline;
    public int Source = Nickname.Gateway;
    public int Room = 94;

    /// <summary>Whether the manager grants every request at once.</summary>
    public bool Generous = true;
    public int Requests;
    public int Resets;
    public byte[] Identity = [];
    public byte[] Access = [];
    public byte[] Forwarded = [];
    public byte[] Reply = [];

    /// <summary>The writes that succeed before one is torn and the rest fail.</summary>
    public int WritesLeft = int.MaxValue;

    // The two files of the device's record.
    public readonly byte[]?[] Files = new byte[2][];

    public DirectRig(Instrument instrument)
        : base(instrument) => PowerUp();

    public DirectRig()
        : this(new Instrument())
    {
    }

    public bool MoteFull { get; set; }

    public FieldDevice Device => Instrument.Device;

    public void PowerUp() => Start(Instrument.Build());

    public void Start(FieldDevice device)
    {
        Instrument.Device = device;
        device.Start(this, new ManagedCrc32(), this);
        device.Advance(Now);
        device.SetJoined(true);
        Wait(0);
    }

    /// <summary>Hands the instrument two status bytes and some commands, as if they had come over the air.</summary>
    public void Deliver(int transport, byte[] payload)
    {
        Reply = [];
        Device.Responder.OnPacket(Source, transport, payload, 0, payload.Length, Room);
    }

    public override byte[] Ask(int command, byte[] data)
    {
        Deliver(Tpdu.Acknowledged, Layout.Request(command, data));
        Status = Reply[0];
        Assert.AreEqual(command, Bytes.ReadUInt16(Reply, 2));
        Assert.AreEqual(Reply.Length - 5, Reply[4]);
        Wait(Time.Millisecond);
        return Reply[5] == 33 && Generous ? Ask(command, data) : Bytes.Slice(Reply, 5, Reply.Length - 5);
    }

    public override void Wait(long microseconds)
    {
        long end = Now + microseconds;
        for (Deadline = Device.Poll(Now); Deadline <= end; Deadline = Device.Poll(Now))
        {
            Assert.IsTrue(Deadline > Now, "A deadline lies in the future.");
            Now = Deadline;
        }

        Device.Advance(Now = end);
    }

    public void Grant(ApplicationDomain domain, int period)
    {
        Device.Publisher.OnBandwidth(domain, period);
        Wait(0);
    }

    /// <summary>Waits, and returns how many packets were published meanwhile.</summary>
    public int CountPackets(int seconds)
    {
        Packets.Clear();
        PacketTimes.Clear();
        WaitSeconds(seconds);
        return Packets.Count;
    }

    public byte[] Packet(int index) => (byte[])Packets[index]!;

    /// <summary>Sends a frame, adding its preambles and check byte, and returns what comes back at once.</summary>
    public byte[] Wire(string frame)
    {
        byte[] bytes = WiredFrame.Build(frame);
        Instrument.Port.OnBytes(bytes, 0, bytes.Length, Now);
        Wait(0);
        return Instrument.Line.Take();
    }

    public void Wire(string request, string response) => WiredFrame.AssertMatch(response, Wire(request));

    bool INetworkPort.Publish(ApplicationDomain domain, ByteWriter payload)
    {
        if (!MoteFull)
        {
            Packets.Add(new ByteWriter(1 + payload.Length).Byte((int)domain).Copy(payload.ToArray()).Buffer);
            PacketTimes.Add(Now);
        }

        return !MoteFull;
    }

    void INetworkPort.Reply(int peer, int transport, ByteWriter payload)
    {
        Reply = MoteFull ? [] : payload.ToArray();
        if (MoteFull)
        {
            Device.Responder.OnRefused();
        }
    }

    void INetworkPort.SetBatteryLife(int days)
    {
    }

    void INetworkPort.ReadTime()
    {
    }

    void INetworkPort.RequestBandwidth(ApplicationDomain domain, int period)
    {
        Requests++;
        Asked[(int)domain] = period;
        if (Generous && period != 0)
        {
            Device.Publisher.OnBandwidth(domain, period);
        }
    }

    bool INetworkPort.Forward(byte[] request, int offset, int count)
    {
        Forwarded = new ByteWriter(count).Copy(request, offset, count).Buffer;
        return !MoteFull;
    }

    void INetworkPort.SetIdentity(byte[] identity) => Identity = identity;

    void INetworkPort.SetStatus(int status, int extendedStatus)
    {
    }

    void INetworkPort.SetAccess(bool writeProtected, int lockCode, int lockingMaster) =>
        Access = new ByteWriter(4).Byte(writeProtected ? 1 : 0).Byte(lockCode).UInt16(lockingMaster).Buffer;

    void INetworkPort.Reset() => Resets++;

    byte[]? IStorage.Read(string name) => Files[name[name.Length - 1] - 'a'];

    bool IStorage.Write(string name, byte[] content)
    {
        if (WritesLeft >= 0)
        {
            int length = WritesLeft > 0 ? content.Length : content.Length / 2;
            Files[name[name.Length - 1] - 'a'] = new ByteWriter(length).Copy(content, 0, length).Buffer;
        }

        return WritesLeft-- > 0;
    }

    bool IStorage.Delete(string name) => false;
}

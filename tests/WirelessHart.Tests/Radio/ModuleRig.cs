using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Radio;
using WirelessHart.Simulation.Engine;

namespace WirelessHart.Tests.Radio;

public enum EngineKind
{
    Model,
    C,
}

/// <summary>
/// What the engine has asked of its radio. Only a transmission has a frame, and a carrier never ends.
/// </summary>
internal sealed record RadioOperation(long From, long Until, int Channel, byte[]? Frame = null);

/// <summary>One slot engine with the test as its host, its radio and its clock.</summary>
internal sealed class ModuleRig : ITransceiver, IUart
{
    private readonly ISlotEngine _engine;
    private int _sequence;
    private int _expected;

    public ModuleRig(EngineKind kind)
    {
        _engine = kind == EngineKind.C ? new CSlotEngine(this, this) : new SlotEngine(
            this, this, PlatformAes.Instance, new ManagedCrc32());
        Poll();
    }

    /// <summary>Everything that the engine did and every deadline that it gave, in order.</summary>
    public List<string> Trace { get; } = [];

    public List<(RecordType Type, byte[] Body)> Records { get; } = [];

    public RadioOperation? Operation { get; private set; }

    public long Now { get; private set; }

    public long Deadline { get; private set; }

    int ITransceiver.Temperature => -41;

    public static byte[] Record(RecordType type, Action<ByteWriter>? body = null)
    {
        ByteWriter record = new ByteWriter(RadioLink.MaxPayload).Byte((int)type).Byte(0);
        body?.Invoke(record);
        record.Buffer[1] = (byte)(record.Length - RadioLink.RecordHeaderLength);
        return record.ToArray();
    }

    public static byte[] Message(int control, byte[] payload)
    {
        ByteWriter message =
            new ByteWriter(RadioLink.MaxMessage).Byte(RadioLink.Start).Byte(control).UInt16(payload.Length)
            .Byte(~(control ^ payload.Length ^ (payload.Length >> 8))).Copy(payload);
        return message.Int32(new ManagedCrc32().Compute(message.Buffer, 0, message.Length)).ToArray();
    }

    public IEnumerable<byte[]> Bodies(RecordType type) =>
        Records.Where(record => record.Type == type).Select(record => record.Body);

    public void Open(int version = RadioLink.Version) => Feed(Message((int)MessageKind.Open << 4, [(byte)version, 7]));

    /// <summary>The next Records message, which also acknowledges the module's last.</summary>
    public byte[] Wrap(params byte[][] records) =>
        Message((_expected << 1) | _sequence, [.. records.SelectMany(record => record)]);

    public void Send(params byte[][] records) => Feed(Wrap(records));

    public void Feed(byte[] bytes)
    {
        _engine.OnLinkBytes(bytes, 0, bytes.Length, Now);
        Poll();
    }

    /// <summary>Acknowledges messages until the module has no more records.</summary>
    public void Drain()
    {
        for (int before = -1; before != Records.Count;)
        {
            before = Records.Count;
            Send();
        }
    }

    public void PollAt(long time)
    {
        Now = Math.Max(Now, time);
        Poll();
    }

    /// <summary>Follows the engine's deadlines until it uses the radio.</summary>
    public RadioOperation AwaitOperation()
    {
        for (int polls = 0; Operation == null; polls++)
        {
            Assert.IsTrue(Deadline != Time.Never && polls < 10_000, "The engine never uses the radio.");
            PollAt(Deadline);
        }

        return Operation;
    }

    /// <summary>Ends a transmission, or a listen in silence.</summary>
    public void Finish(bool channelBusy = false)
    {
        if (End(Operation!.Until).Frame != null)
        {
            _engine.OnTransmitted(channelBusy, Now);
        }
        else
        {
            _engine.OnSilence(Now);
        }

        Poll();
    }

    public void Receive(byte[] frame, long start, bool crcOk = true, int rsl = -60)
    {
        End(start + SlotTiming.Duration(frame.Length + Dlpdu.CrcLength));
        _engine.OnReceived(frame, frame.Length, crcOk, start, rsl, Now);
        Poll();
    }

    void ITransceiver.Transmit(long at, int channel, int power, int ccaMode, byte[] frame, int length) => Begin(
        new(at, at + SlotTiming.Duration(length + Dlpdu.CrcLength), channel, frame[..length]),
        $"transmit {Convert.ToHexString(frame, 0, length)} at {power} dBm, CCA {ccaMode}");

    void ITransceiver.Listen(long from, long until, int channel) => Begin(new(from, until, channel), "listen");

    void ITransceiver.Carrier(int channel, int power, bool modulated) =>
        Begin(new(Now, Time.Never, channel), $"carrier at {power} dBm, modulated {modulated}");

    void ITransceiver.Off()
    {
        Operation = null;
        Trace.Add("off");
    }

    void IUart.Write(byte[] buffer, int offset, int count)
    {
        byte[] message = buffer[offset..(offset + count)];
        byte[] payload = message[RadioLink.HeaderLength..^RadioLink.ChecksumLength];
        Trace.Add($"write {Convert.ToHexString(message)}");
        if ((MessageKind)(message[1] >> 4) != MessageKind.Records)
        {
            _sequence = _expected = 0;
            return;
        }

        _sequence = (message[1] >> 1) & 1;
        if (payload.Length > 0 && (message[1] & 1) == _expected)
        {
            _expected ^= 1;
            for (int at = 0; at < payload.Length; at += RadioLink.RecordHeaderLength + payload[at + 1])
            {
                Records.Add(
                    ((RecordType)payload[at], payload[(at + RadioLink.RecordHeaderLength)..][..payload[at + 1]]));
            }
        }
    }

    private void Begin(RadioOperation operation, string what)
    {
        Assert.IsNull(Operation, "The radio does one thing at a time.");
        Operation = operation;
        Trace.Add($"{what}: {operation.From} to {operation.Until} on {operation.Channel}");
    }

    private RadioOperation End(long time)
    {
        RadioOperation ended = Operation!;
        Operation = null;
        Now = Math.Max(Now, time);
        return ended;
    }

    private void Poll()
    {
        Deadline = _engine.Poll(Now);
        Trace.Add($"at {Now} the deadline is {Deadline}");
        Assert.IsGreaterThan(Now, Deadline);
    }
}

using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Radio;
using static WirelessHart.Tests.Radio.EngineInputs;

namespace WirelessHart.Tests.Radio;

/// <summary>
/// A seeded host and air for one engine: mostly plausible, so that cells, frames and neighbours meet, and now and then
/// damaged. Two engines that behave alike are given the same inputs.
/// </summary>
internal sealed class RandomModuleScript(ModuleRig rig, int seed)
{
    private const long OwnAddress = unchecked((long)0x9017_0D00_0032_D368);

    // Two of these share their low byte, and so a bucket of the C engine's indexes.
    private static readonly int[] Peers = [1, 3, 0x0103, 17, Nickname.Broadcast, Nickname.Broadcast];
    private static readonly byte[][] Keys = [[.. "0123456789abcdef"u8], [.. "fedcba9876543210"u8]];
    private static readonly long[] Origins = [0, 0x7FFF_FFC0, 0xFFFF_FFC0, 0xFF_FFFF_FFC0];

    private readonly Random _random = new(seed);
    private int _nickname;
    private Dlpdu _sent = new();

    // A slot and its start, followed closely enough to sign frames for the slot that the engine is in.
    private long _asn;
    private long _slotStart;

    public void Run(int steps)
    {
        Restart();
        for (int step = 0; step < steps; step++)
        {
            // In some runs the host falls silent for a while, and the outbox fills.
            bool silent = seed % 4 == 0 && step % 1000 > 400;
            int choice = _random.Next(1000);
            if (silent || choice >= 300)
            {
                UseRadio();
            }
            else if (choice == 0)
            {
                Restart();
            }
            else
            {
                rig.PollAt(rig.Operation == null ? Math.Min(rig.Deadline, rig.Now + _random.Next(12_000)) : 0);
                byte[] records = [.. Enumerable.Range(0, _random.Next(3)).SelectMany(_ => Damage(AnyRecord()))];
                Transmit(OneIn(50)
                    ? ModuleRig.Message(_random.Next(0x50), Noise(_random.Next(2)))
                    : rig.Wrap(records.Take(RadioLink.MaxPayload).ToArray()));
            }
        }

        rig.PollAt(rig.Now + Time.Second);
        rig.Send(ModuleRig.Record(RecordType.ReadStatus));
        rig.Drain();
    }

    private bool OneIn(int chances) => _random.Next(chances) == 0;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private byte[] Noise(int count)
    {
        var bytes = new byte[count];
        _random.NextBytes(bytes);
        return bytes;
    }

    private byte[] Damage(byte[] bytes)
    {
        int at = _random.Next(bytes.Length);
        return _random.Next(40) switch
        {
            0 => bytes[..at],
            1 => [.. bytes[..at], .. bytes[(at + 1)..]],
            2 or 3 => [.. bytes[..at], Pick(RadioLink.Start, (byte)_random.Next(256)), .. bytes[(at + 1)..]],
            _ => bytes,
        };
    }

    private void Transmit(byte[] message)
    {
        message = Damage(message);
        foreach (byte[] piece in message.Chunk(Pick(1, 7, 300, 300)))
        {
            rig.Feed(piece);
        }

        if (OneIn(20))
        {
            rig.Feed([.. message, .. Noise(_random.Next(3)), .. message]);
        }
    }

    private void Restart()
    {
        rig.PollAt(rig.Now + Time.Second);
        rig.Open(OneIn(10) ? RadioLink.Version + 1 : RadioLink.Version);
        rig.PollAt(rig.Now + (150 * Time.Millisecond));
        rig.Open();
        rig.Send(Settings(), Key(Keys[0]), TimeSource(1), Admit(127), AnyCell(), AnyCell(), AnyCell(), AnyCell());
        rig.Send(OneIn(4) ? Pick(Search(), TestTransmit(), TestReceive()) : Clock());
    }

    private byte[] AnyRecord() => _random.Next(100) switch
    {
        < 30 => AnyFrame(),
        < 55 => AnyCell(),
        < 62 => ModuleRig.Record(RecordType.Cancel, body => body.UInt16(Tag())),
        < 76 => ModuleRig.Record(RecordType.BackOff, body => body.UInt16(Pick(Peers)).Byte(_random.Next(3))),
        < 81 => ModuleRig.Record(RecordType.ReadStatus),
        < 85 => ModuleRig.Record(RecordType.Admission, body => body.Copy(Noise(8))),
        < 87 => Settings(),
        < 89 => Key(Pick(Keys[0], Keys[0], Keys[1]), Pick(0, _asn + 9)),
        < 91 =>
            ModuleRig.Record(RecordType.TimeSources, body => body.Copy(Noise(_random.Next(9) * 2)).UInt16(Pick(Peers))),
        < 93 => Search(),
        < 94 => Clock(),
        < 96 => OneIn(2) ? TestTransmit() : TestReceive(),
        _ => ModuleRig.Record((RecordType)Pick(0, 1, 2, 3, 6, 7, 8, 9, 10, 11, 13, 14, 15, 0x81),
            body => body.Copy(Noise(_random.Next(24)))),
    };

    private int Tag() => (_random.Next(2) << 8) | Pick(0, 1, 2, 31, _random.Next(33));

    private byte[] Settings() => ModuleRig.Record(RecordType.Configure, body => body
        .UInt16(OneIn(12) ? RadioLink.AnyNetwork : Network).UInt16(_nickname = Pick(2, 2, 2, Nickname.None))
        .Integer(OwnAddress, 8).UInt16(Pick(0xFFFF, 4, _random.Next(0x10000)))
        .Byte(_random.Next(256)).Byte(_random.Next(5)).Byte(Pick(0, 0, 2)).UInt16(_random.Next(30)));

    private byte[] AnyCell()
    {
        int period = Pick(0, 1, 2, 3, 4, 7, 64, 65535);
        return Cell(
            OneIn(8) ? _random.Next(1020, 1026) : _random.Next(12), period, _random.Next(period + (OneIn(10) ? 1 : 0)),
            (LinkOptions)_random.Next(8), Pick(Peers), (LinkType)_random.Next(4), _random.Next(3));
    }

    private byte[] AnyFrame() => ModuleRig.Record(RecordType.Arm, body =>
    {
        int flags = _random.Next(32) & _random.Next(32), peers = Pick(0, 0, 1, 2, 4, _random.Next(6));
        body.UInt16(Tag()).Byte(OneIn(2) ? 0x17 : _random.Next(256)).Byte(_random.Next(3))
            .Int32(Pick(0, 1, int.MaxValue, int.MinValue, -1))
            .Byte(flags).Byte(_random.Next(256)).Byte(_random.Next(3)).UInt16(_random.Next(40)).Byte(peers);
        for (; peers > 0; peers--)
        {
            body.UInt16(Pick(Peers));
        }

        body.Integer(Pick(Peers), (flags & RadioLink.ArmLongDestination) != 0 ? 8 : 2)
            .Copy(Noise(Pick(0, 4, 5, 30, _random.Next(98, 113))));
    });

    private byte[] Clock()
    {
        _asn = Pick(Origins) + _random.Next(50);
        _slotStart = rig.Now - (OneIn(2) ? 0 : SlotTiming.TxOffset + _random.Next(100_000));
        return _slotStart == rig.Now
            ? StartNetwork(_asn)
            : ModuleRig.Record(
                RecordType.Synchronise, body => body.Integer(_asn, 5).Int32((int)(_slotStart + SlotTiming.TxOffset)));
    }

    private byte[] Search() => ModuleRig.Record(RecordType.Search, body =>
        body.UInt16(Pick(0, 0x8000, _random.Next(0x10000))).UInt16(Pick(0, 1, 25, 400)).Byte(_random.Next(4))
            .Int32(_random.Next(90)));

    private byte[] TestTransmit() => ModuleRig.Record(RecordType.TestTransmit, body =>
    {
        int steps = Pick(0, 1, 3, 10, 11);
        body.Byte(_random.Next(5)).Copy(Noise(2)).UInt16(_random.Next(3)).Byte(_random.Next(256)).Byte(_random.Next(2))
            .Byte(0x41).Byte(steps);
        for (; steps > 0; steps--)
        {
            body.Byte(_random.Next(1, 127)).UInt16(_random.Next(3000));
        }
    });

    private byte[] TestReceive() =>
        ModuleRig.Record(RecordType.TestReceive,
            body => body.Byte(_random.Next(17)).UInt16(_random.Next(3)).Byte(Pick(0, 0x41, 9)));

    private void UseRadio()
    {
        if (rig.Operation is not { Until: not Time.Never } operation)
        {
            // Sometimes the engine wakes on either side of the last moment at which a slot can be used.
            rig.PollAt(Math.Min(rig.Deadline, rig.Now + (5 * Time.Second)) + Pick(0, 0, 0, 0, 0, 620, 621, 25_000));
        }
        else if (operation.Frame != null)
        {
            _sent = new Dlpdu();
            _sent.Parse(operation.Frame, operation.Frame.Length);
            Follow(_sent.Type == FrameType.Ack ? _slotStart : operation.From - SlotTiming.TxOffset);
            rig.Finish(channelBusy: OneIn(8));
        }
        else if (OneIn(4))
        {
            rig.Finish();
        }
        else
        {
            long window = operation.Until - operation.From;
            Follow(window == SlotTiming.RxWait ? operation.From - SlotTiming.RxOffset : _slotStart);
            long start = operation.From + _random.NextInt64(Math.Min(window, Time.Slot) + 1);
            rig.Receive(OneIn(30) ? Noise(_random.Next(128)) : Damage(AuthenticFrame(window == SlotTiming.AckWait)),
                start, !OneIn(20), _random.Next(-100, 0));
        }
    }

    private void Follow(long slotStart)
    {
        _asn += (long)Math.Round((double)(slotStart - _slotStart) / Time.Slot);
        _slotStart = slotStart;
    }

    private byte[] AuthenticFrame(bool awaitingAck)
    {
        bool answer = awaitingAck && !OneIn(8);
        var header = new Dlpdu
        {
            NetworkId = OneIn(20) ? Network + 1 : Network,
            LongDestination = (_nickname == Nickname.None) ^ OneIn(10),
            LongSource = OneIn(8),
            Source = answer ? _sent.Destination : Pick(Peers),
            Priority = (Priority)_random.Next(4),
            Type = answer ? FrameType.Ack : (FrameType)Pick(7, 7, 7, 1, 1, _random.Next(8)),
        };
        header.Destination =
            header.LongDestination ? OwnAddress + Pick(0, 0, 0, 1) : Pick(_nickname, _nickname, Pick(Peers));
        header.UsesNetworkKey =
            OneIn(10) ^ (answer ? _sent.UsesNetworkKey : header.Type != FrameType.Advertise && !header.LongSource);
        byte[] payload = answer
            ? [Pick<byte>(0, 0, 61), Pick<byte>(0, 0xFF, 0x7F, 0x80), .. Noise(Pick(0, 1, 1, 1, 2))]
            : new ByteWriter(Dlpdu.MaxPayload).Integer(_asn, 5).Copy(Noise(Pick(0, 7, 94, 100, 106)))
                .ToArray()[Pick(0, 0, 0, 1, 5)..];
        return Sign(header, _asn, Pick(Keys[0], Keys[0], Keys[0], Keys[1]), payload);
    }
}

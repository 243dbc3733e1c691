using System.Collections;
using WirelessHart.PortableTests.Support;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.PortableTests.Network.Rigs;

/// <summary>
/// The radio module's end of the radio link, as boards/nrf52840-radio/protocol.md has it. It keeps what it is told.
/// </summary>
internal sealed class FakeModule : IUart
{
    public const int Configure = 0x01;
    public const int NetworkKey = 0x02;
    public const int Search = 0x03;
    public const int Synchronise = 0x04;
    public const int TimeSources = 0x07;
    public const int Admission = 0x08;
    public const int BackOff = 0x0B;

    private const int Cell = 0x06;
    private const int Arm = 0x09;
    private const int Cancel = 0x0A;
    private const int ReadStatus = 0x0C;

    /// <summary>The armed frames, oldest first.</summary>
    public readonly ArrayList Armed = new();

    /// <summary>By type, the body of the last record since the link was opened, or nothing.</summary>
    public readonly string[] Last = new string[16];

    /// <summary>The bodies of the BackOff records for named peers.</summary>
    public string BackOffs = "";

    /// <summary>The data frames passed to the host since the link was opened.</summary>
    public int DataFrames;

    public bool OwesStatus;

    private readonly ManagedCrc32 _crc = new();
    private readonly ArrayList _cells = new();
    private byte[]? _reply;
    private int _expected;
    private int _sequence;

    /// <summary>Whether a cell has this period, slot, channel offset, kind, superframe and peer.</summary>
    public bool HasCell(string fields) => _cells.Contains(Wording.Text(Hex.Parse(fields)));

    public ArmedFrame? Find(int type)
    {
        foreach (ArmedFrame frame in Armed)
        {
            if (frame.Type == type)
            {
                return frame;
            }
        }

        return null;
    }

    /// <summary>The answer that the host's last message calls for, if any.</summary>
    public byte[]? TakeReply()
    {
        byte[]? reply = _reply;
        _reply = null;
        return reply;
    }

    public byte[] Records(byte[] records)
    {
        _sequence ^= 1;
        return Message((_expected << 1) | (_sequence ^ 1), records);
    }

    public byte[] Message(int control, byte[] payload)
    {
        int length = payload.Length;
        ByteWriter message = new ByteWriter(9 + length).Byte(0xA5).Byte(control).UInt16(length)
            .Byte(~(control ^ (length >> 8) ^ length)).Copy(payload);
        return message.Int32(_crc.Compute(message.Buffer, 0, message.Length)).Buffer;
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        int control = buffer[offset + 1], end = offset + count - 4;
        Assert.AreEqual(_crc.Compute(buffer, offset, count - 4), Bytes.ReadInt32(buffer, end));
        if (control >> 4 == 1)
        {
            Open(buffer[offset + 6]);
        }
        else if (end > offset + 5)
        {
            Assert.AreEqual(_expected, control & 1);
            for (int at = offset + 5; at < end; at += 2 + buffer[at + 1])
            {
                Take(buffer[at], Bytes.Slice(buffer, at + 2, buffer[at + 1]));
            }

            _expected ^= 1;
            _reply = Message((_expected << 1) | _sequence, []);
        }
    }

    private void Open(byte token)
    {
        Armed.Clear();
        _cells.Clear();
        for (int type = 0; type < Last.Length; type++)
        {
            Last[type] = "";
        }

        _expected = _sequence = DataFrames = 0;
        _reply = Message(0x20, [1, token, 4, 0, 32]);
    }

    private void Take(int type, byte[] body)
    {
        if (type is Arm or Cancel)
        {
            Place(type == Arm ? new ArmedFrame(body) : null, Bytes.ReadUInt16(body, 0));
            return;
        }

        Last[type] = Wording.Text(body);
        OwesStatus |= type == ReadStatus;
        BackOffs += type == BackOff && body[0] != 0xFF ? Last[type] : "";
        if (type == Cell)
        {
            while (_cells.Count <= Bytes.ReadUInt16(body, 0))
            {
                _cells.Add("");
            }

            _cells[Bytes.ReadUInt16(body, 0)] = Last[type].Substring(4);
        }
    }

    private void Place(ArmedFrame? frame, int tag)
    {
        for (int index = 0; index < Armed.Count; index++)
        {
            int held = ((ArmedFrame)Armed[index]!).Tag;
            if (frame != null && held == tag)
            {
                Armed[index] = frame;
                return;
            }

            if (held == tag || (frame != null && (held & 0xFF) == (tag & 0xFF)))
            {
                Armed.RemoveAt(index);
            }
        }

        if (frame != null)
        {
            Armed.Add(frame);
        }
    }
}

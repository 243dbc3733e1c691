using System;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Serial;

/// <summary>Writes frames with flags, byte stuffing and a check sequence (Serial API Guide 4.2.2).</summary>
internal sealed class HdlcEncoder(IUart uart)
{
    public const byte Flag = 0x7E;
    public const byte Escape = 0x7D;
    public const int EscapeMask = 0x20;
    public const int FcsLength = 2;
    public const int WireLength = 2 + (2 * (HdlcDecoder.MaxFrameLength + FcsLength));

    private readonly byte[] _wire = new byte[WireLength];

    public void Send(byte[] frame, int length)
    {
        // The frame and its check sequence are laid at the end of the buffer, and stuffed into its start.
        byte[] wire = _wire;
        int fcs = Crc16.Hdlc(frame, 0, length), from = WireLength - FcsLength - length, at = 1;
        Array.Copy(frame, 0, wire, from, length);
        wire[WireLength - 2] = (byte)fcs;
        wire[WireLength - 1] = (byte)(fcs >> 8);
        wire[0] = Flag;
        while (from < WireLength)
        {
            byte value = wire[from++];
            if (value is Flag or Escape)
            {
                wire[at++] = Escape;
                value ^= EscapeMask;
            }

            wire[at++] = value;
        }

        wire[at++] = Flag;
        uart.Write(wire, 0, at);
    }
}

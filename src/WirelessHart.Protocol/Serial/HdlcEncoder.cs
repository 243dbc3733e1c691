using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Serial;

/// <summary>Writes frames with flags, byte stuffing and a check sequence (Serial API Guide 4.2.2).</summary>
internal sealed class HdlcEncoder(IUart uart)
{
    public const byte Flag = 0x7E;
    public const byte Escape = 0x7D;
    public const int EscapeMask = 0x20;
    public const int FcsLength = 2;

    private readonly byte[] _wire = new byte[2 + (2 * (HdlcDecoder.MaxFrameLength + FcsLength))];

    public void Send(byte[] frame, int length)
    {
        byte[] wire = _wire;
        int fcs = Crc16.Hdlc(frame, 0, length), at = 0;
        wire[at++] = Flag;
        for (int index = 0; index < length + FcsLength; index++)
        {
            int value = index < length ? frame[index] : (fcs >> (8 * (index - length))) & 0xFF;
            if (value is Flag or Escape)
            {
                wire[at++] = Escape;
                value ^= EscapeMask;
            }

            wire[at++] = (byte)value;
        }

        wire[at++] = Flag;
        uart.Write(wire, 0, at);
    }
}

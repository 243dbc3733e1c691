using WirelessHart.Protocol.Ports;

namespace WirelessHart.Protocol.Radio;

/// <summary>Puts the header and the checksum around the payload of a radio-link message.</summary>
internal static class RadioLinkEncoder
{
    /// <summary>The length of a message with no payload.</summary>
    public const int BareLength = RadioLink.HeaderLength + RadioLink.ChecksumLength;

    /// <summary>How many different acknowledgements the two bits of the control byte allow.</summary>
    public const int Acknowledgements = 4;

    /// <summary>Completes a message whose payload stands between the header and <paramref name="end"/>.</summary>
    public static void Seal(byte[] buffer, int end, int control, ICrc32 crc)
    {
        int length = end - RadioLink.HeaderLength;
        buffer[0] = RadioLink.Start;
        buffer[1] = (byte)control;
        buffer[2] = (byte)(length >> 8);
        buffer[3] = (byte)length;
        buffer[4] = (byte)~(control ^ (length >> 8) ^ length);
        Bytes.WriteInt32(buffer, end, crc.Compute(buffer, 0, end));
    }

    /// <summary>
    /// Returns the bare acknowledgements, end to end in the order of their control bytes. They are half of all
    /// messages, so both directions keep them ready and spare their checksums.
    /// </summary>
    public static byte[] BuildAcknowledgements(ICrc32 crc)
    {
        var all = new ByteWriter(Acknowledgements * BareLength);
        var one = new byte[BareLength];
        for (int control = 0; control < Acknowledgements; control++)
        {
            Seal(one, RadioLink.HeaderLength, control, crc);
            all.Copy(one);
        }

        return all.Buffer;
    }
}

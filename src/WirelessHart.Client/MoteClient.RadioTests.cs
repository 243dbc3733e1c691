using System;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

// Radio tests. They start only in an idle mote, which must be reset before it can join.
public sealed partial class MoteClient
{
    /// <summary>Starts a transmission test (testRadioTxExt).</summary>
    public void TestTransmit(TransmitTest test, Completed? done = null)
    {
        bool sendsPackets = test.Type is RadioTestType.Packets or RadioTestType.PacketsIfClear;
        int steps = sendsPackets ? (int)InRange(test.PacketLengths.Length, 0, ApiLimits.MaxTestSteps) : 0;
        if (sendsPackets && test.Delays.Length != steps)
        {
            throw new ArgumentOutOfRangeException(nameof(test), "Each packet of the sequence needs one delay.");
        }

        ByteWriter frame = Begin(ApiCommand.TestRadioTxExt).Byte((int)test.Type).UInt16(UInt16(test.ChannelMask));
        frame.UInt16(UInt16(test.Repeats)).Byte(Int8(test.Power)).Byte(steps);
        for (int step = 0; step < steps; step++)
        {
            frame.Byte(UInt8(test.PacketLengths[step])).UInt16(UInt16(test.Delays[step]));
        }

        Call(frame.Byte(UInt8(test.StationId)), done);
    }

    /// <summary>Starts counting test packets afresh (testRadioRxExt).</summary>
    /// <param name="channel">0 to 15, for 802.15.4 channels 11 to 26.</param>
    /// <param name="seconds">How long to listen.</param>
    /// <param name="stationId">The sender whose packets count, or 0 for any.</param>
    /// <param name="done">Told whether the test started.</param>
    public void TestReceive(int channel, int seconds, int stationId, Completed? done = null)
    {
        ByteWriter frame = Begin(ApiCommand.TestRadioRxExt).UInt16(1 << (int)InRange(channel, 0, 15));
        Call(frame.UInt16(UInt16(seconds)).Byte(UInt8(stationId)), done);
    }

    /// <summary>Sends packets on a channel, or a carrier if there are 0, with the older testRadioTx.</summary>
    public void TestTransmitLegacy(int channel, int packets, Completed? done = null) =>
        Call(Begin(ApiCommand.TestRadioTx).Byte(UInt8(channel)).UInt16(UInt16(packets)), done);

    /// <summary>Counts every sender's packets on a channel, with the older testRadioRx.</summary>
    public void TestReceiveLegacy(int channel, int seconds, Completed? done = null) =>
        Call(Begin(ApiCommand.TestRadioRx).Byte(UInt8(channel)).UInt16(UInt16(seconds)), done);

    /// <summary>Reads the counts of the last reception test.</summary>
    public void GetRadioStatistics(RadioStatisticsRead read) =>
        QueryNumber(
            Get(ApiParameter.TestRadioRxStats), 4, (code, both) => read(code, (both >> 16) & 0xFFFF, both & 0xFFFF));
}

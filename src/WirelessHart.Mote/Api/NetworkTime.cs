using WirelessHart.Protocol;
using WirelessHart.Stack.Basics;

namespace WirelessHart.Mote.Api;

/// <summary>An instant as getParameter and timeIndication give it: UTC, ASN and offset in the slot.</summary>
internal static class NetworkTime
{
    public const int Length = 15;

    private const long Day = 24 * 3600 * Time.Second;
    private const int DaysFromYear0To1970 = 719_468;

    /// <summary>
    /// All is zero until the mote has the network's time, and ASN 0 stands for 1970 until command 793 comes.
    /// </summary>
    public static void Write(NetworkClock clock, long instant, ByteWriter output)
    {
        long elapsed = clock.IsSet ? instant - clock.StartOf(0) : 0;
        long utc = elapsed + (clock.IsSet && clock.HasEpoch ? SinceUnixEpoch(clock.Epoch) : 0);
        utc = utc > 0 ? utc : 0;
        output.Integer(utc / Time.Second, 4).Integer(utc % Time.Second, 4)
            .Integer(elapsed / Time.Slot, 5).Integer(elapsed % Time.Slot, 2);
    }

    // A HART date is day, month and year − 1900. Years are taken to start in March, which puts leap days last.
    private static long SinceUnixEpoch(byte[] dateAndTime)
    {
        int month = (dateAndTime[1] + 9) % 12, year = 1900 + dateAndTime[2] - (month / 10);
        int days = (365 * year) + (year / 4) - (year / 100) + (year / 400) + (((153 * month) + 2) / 5)
            + dateAndTime[0] - 1;
        return ((days - DaysFromYear0To1970) * Day) + Time.FromHart(Bytes.Read(dateAndTime, 3, 4));
    }
}

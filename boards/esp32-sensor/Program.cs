using System;
using WirelessHart.Device;
using WirelessHart.Esp32.Ports;

namespace WirelessHart.Esp32;

/// <summary>A sensor processor. Its mote must have been given a network id and a join key.</summary>
internal static class Program
{
    private const int TxPin = 32;
    private const int RxPin = 33;
    private const int BitsPerSecond = 115_200;

    private static void Main() => EventLoop.Run(() =>
    {
        var line = SerialLine.OpenCom2(TxPin, RxPin, BitsPerSecond);
        var sample = new SampleBoard();
        var host = new SensorHost(sample.Device, line, new FlashStorage(), new NativeCrc32());
        host.Mote.EventsReceived += (events, state, alarms) =>
            Console.WriteLine($"Mote: events {(int)events:X4}, state {(int)state}, alarms {(int)alarms:X2}");

        SerialLine.Receiver onBytes = host.OnBytes;
        SampleBoard.HostPoll poll = host.Poll;
        while (true)
        {
            line.Deliver(onBytes);
            EventLoop.SleepUntil(sample.Poll(EventLoop.Now, poll));
        }
    });
}

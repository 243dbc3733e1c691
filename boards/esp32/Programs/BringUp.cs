using System;
using System.IO.Ports;
using System.Threading;
using nanoFramework.Runtime.Native;
using WirelessHart.Esp32.Ports;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;

namespace WirelessHart.Esp32.Programs;

/// <summary>Tries each thing that a mote needs of a new board, and prints a line for it to the debugger.</summary>
internal static class BringUp
{
    private const string TestFile = "bring-up";

    // What a radio module of link version 1 sends every 100 ms until it is opened, less its CRC
    // (boards/nrf52840-radio/protocol.md).
    private static readonly byte[] Closed = [0xA5, 0x30, 0x00, 0x01, 0xCE, 0x01];

    private delegate bool Check();

    private static void Main()
    {
        Chip.TurnWifiOff();
        Console.WriteLine($"Free heap: {nanoFramework.Runtime.Native.GC.Run(true)} bytes on {SystemInfo.TargetName}");
        Try("Serial number", HasSerialNumber, "flash the image that docs/boards.md names");
        Try("Wi-Fi off", IsWifiOff, "flash the image that docs/boards.md names");
        Try("Supply", HasGoodSupply, "check the battery and its divider");
        Try("Clock", SleepsUntilDeadline, "the timer and the system's tick disagree");
        Try("AES", EnciphersAsManagedAes, "flash an image that has System.Security.Cryptography");
        Try("CRC-32", ComputesCheckValue, "flash an image that has System.IO.Hashing");
        Try("Flash", KeepsFile, "flash an image that has the I: drive");
        Try("Host UART", HearsItself, $"join GPIO {Settings.HostTxPin} to GPIO {Settings.HostRxPin}");
        Try("Radio module", HearsModule, $"reset the module, and check the wire to GPIO {Settings.RadioRxPin}");
        Thread.Sleep(Timeout.Infinite);
    }

    private static void Try(string name, Check check, string mend)
    {
        try
        {
            Console.WriteLine(check() ? $"{name}: ok" : $"{name}: FAILED; {mend}");
        }
        catch (Exception error)
        {
            Console.WriteLine($"{name}: FAILED with {error.GetType().Name}; {mend}");
        }
    }

    private static bool HasSerialNumber()
    {
        Console.WriteLine($"EUI-64: {Chip.ReadAddress(Settings.ExpandedDeviceType):X16}");
        return Chip.ReadDeviceId() is not (0 or 0xFFFFFF);
    }

    private static bool IsWifiOff() => ImageSettings.IsWifiOff(new FlashStorage());

    private static bool HasGoodSupply()
    {
        var supply = new Supply(Settings.SupplyChannel);
        Console.WriteLine(supply.IsMeasured ? $"Supply: {supply.ReadMillivolts()} mV" : "Supply: not measured");
        return !supply.IsLow();
    }

    private static bool SleepsUntilDeadline()
    {
        long deadline = EventLoop.Now + Time.Second;
        EventLoop.SleepUntil(deadline);
        return EventLoop.Now - deadline is > -2 * Time.Slot and < 3 * Time.Slot;
    }

    private static bool EnciphersAsManagedAes() =>
        ByteArrays.AreEqual(Encipher(new NativeAes()), Encipher(new ManagedAes()));

    // Three blocks in ECB mode, and then their CBC-MAC.
    private static byte[] Encipher(IAes aes)
    {
        byte[] blocks = Counting(64), mac = new byte[16];
        IAesCipher cipher = aes.CreateCipher();
        cipher.SetKey(blocks, 7);
        cipher.EncryptEcb(blocks, 48);
        cipher.EncryptCbc(blocks, 48);
        Array.Copy(blocks, 32, mac, 0, mac.Length);
        return mac;
    }

    private static bool ComputesCheckValue() =>
        new NativeCrc32().Compute(Counting('9' + 1), '1', 9) == unchecked((int)0xCBF43926);

    private static bool KeepsFile()
    {
        var flash = new FlashStorage();
        return flash.Write(TestFile, Counting(2048)) && flash.Write(TestFile, Counting(10))
            && flash.Delete(TestFile) && flash.Read(TestFile) == null;
    }

    // More than the FIFO holds, so that the driver's slower path is tried too.
    private static bool HearsItself()
    {
        var host = SerialLine.OpenCom3(Settings.HostTxPin, Settings.HostRxPin, Settings.HostBitsPerSecond, Parity.None);
        byte[] sent = Counting(200);
        host.Write(sent, 0, sent.Length);
        return Hears(host, sent);
    }

    // A module with wake lines sends only while it is told that the ESP32 is awake.
    private static bool HearsModule()
    {
        var radio = new RadioWakeLines(
            SerialLine.OpenCom2(Settings.RadioTxPin, Settings.RadioRxPin, Settings.RadioBitsPerSecond),
            Settings.AwakePin, Settings.RadioWakePin);
        bool heard = Hears(radio.Line, Closed);
        Thread.Sleep(20);
        Console.WriteLine(radio.CanWake() ? "Wake lines: found" : "Wake lines: not found, so both chips stay awake");
        return heard;
    }

    // Reads only when woken, so that a UART whose events do not come fails.
    private static bool Hears(SerialLine line, byte[] expected)
    {
        long deadline = EventLoop.Now + (2 * Time.Second);
        int matched = 0;
        SerialLine.Receiver match = (bytes, offset, count, _) =>
        {
            for (int at = offset; at < offset + count && matched < expected.Length; at++)
            {
                matched = bytes[at] == expected[matched] ? matched + 1 : bytes[at] == expected[0] ? 1 : 0;
            }
        };
        while (matched < expected.Length)
        {
            EventLoop.SleepUntil(deadline);
            if (EventLoop.Now > deadline - Time.Second)
            {
                return false;
            }

            line.Deliver(match);
        }

        return true;
    }

    private static byte[] Counting(int length)
    {
        var bytes = new byte[length];
        for (int index = 0; index < length; index++)
        {
            bytes[index] = (byte)index;
        }

        return bytes;
    }
}

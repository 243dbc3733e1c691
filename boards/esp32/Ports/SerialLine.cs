using System.IO.Ports;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>A UART that wakes the <see cref="EventLoop"/> when bytes arrive.</summary>
internal sealed class SerialLine : IUart
{
    // The driver's, outside the managed heap: the radio module's longest message, repeated for 280 ms.
    private const int DriverBufferLength = 2048;

    private const int FifoLength = 128;
    private const int LongestCharacterBits = 11;

    private readonly byte[] _received = new byte[272];
    private readonly SerialPort _port;
    private readonly long _characterTime;
    private long _idleAt;

    private SerialLine(string name, int bitsPerSecond, Parity parity)
    {
        _characterTime = (LongestCharacterBits * Time.Second / bitsPerSecond) + 1;
        _port = new SerialPort(name, bitsPerSecond, parity) { ReadBufferSize = DriverBufferLength };
        _port.DataReceived += (_, _) => EventLoop.Wake();
        _port.Open();
    }

    public delegate void Receiver(byte[] buffer, int offset, int count, long now);

    /// <summary>Whether bytes wait for <see cref="Deliver"/>.</summary>
    public bool HasInput => _port.BytesToRead > 0;

    /// <summary>Whether bytes may still be leaving. The driver cannot be asked, so this goes by the time.</summary>
    public bool IsSending => EventLoop.Now < _idleAt;

    /// <summary>Opens the first free UART; COM1 belongs to the debugger.</summary>
    public static SerialLine OpenCom2(int txPin, int rxPin, int bitsPerSecond)
    {
        Configuration.SetPinFunction(txPin, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(rxPin, DeviceFunction.COM2_RX);
        return new SerialLine("COM2", bitsPerSecond, Parity.None);
    }

    public static SerialLine OpenCom3(int txPin, int rxPin, int bitsPerSecond, Parity parity)
    {
        Configuration.SetPinFunction(txPin, DeviceFunction.COM3_TX);
        Configuration.SetPinFunction(rxPin, DeviceFunction.COM3_RX);
        return new SerialLine("COM3", bitsPerSecond, parity);
    }

    /// <summary>Passes on what has arrived, if anything has, without waiting.</summary>
    public void Deliver(Receiver receiver)
    {
        // SerialPort.Read would wait for the whole count.
        int waiting = _port.BytesToRead;
        if (waiting > _received.Length)
        {
            waiting = _received.Length;
            EventLoop.Wake();
        }

        if (waiting > 0)
        {
            receiver(_received, 0, _port.Read(_received, 0, waiting), EventLoop.Now);
        }
    }

    /// <summary>Returns once the last of the bytes is in the UART's FIFO.</summary>
    public void Write(byte[] buffer, int offset, int count)
    {
        _port.Write(buffer, offset, count);
        long now = EventLoop.Now;
        _idleAt = Time.Earlier(
            (_idleAt > now ? _idleAt : now) + (count * _characterTime), now + ((FifoLength + 1) * _characterTime));
    }

    /// <summary>Waits until the last byte has left.</summary>
    public void Drain()
    {
        while (IsSending)
        {
            Thread.Sleep(1);
        }
    }
}

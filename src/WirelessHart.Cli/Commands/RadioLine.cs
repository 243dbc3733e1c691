using System.Collections.Concurrent;
using WirelessHart.Gateway;
using WirelessHart.Gateway.AccessPoints;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Cli.Commands;

/// <summary>Carries the bytes between an access point and its radio module, and judges whether that works.</summary>
internal sealed class RadioLine : IUart, IDisposable
{
    // The radio link repeats what is lost, so a line that takes no more bytes need not be waited for.
    private const int LongestQueue = 64;

    // The serial port of a DK's debugger can lose longer writes while its USB drive is enabled.
    private const int UsbPacketLength = 64;

    private readonly Stream _stream;
    private readonly AccessPoint _accessPoint;
    private readonly BlockingCollection<byte[]> _outbox = new(LongestQueue);
    private bool _heardAnything;
    private bool _hasOpened;
    private int _longestUnanswered;
    private long _losses;
    private int _statusesAtLoss;

    /// <summary>Takes over the stream. All that its threads do to the gateway goes through <c>post</c>.</summary>
    public RadioLine(string port, Stream stream, NetworkGateway gateway, Action<Action> post)
    {
        (Port, _stream) = (port, stream);
        _accessPoint = gateway.AddAccessPoint(this, gateway.Now);
        Pump("radio reader", post, () =>
        {
            var buffer = new byte[1024];
            while (buffer[..stream.Read(buffer)] is { Length: > 0 } bytes)
            {
                post(() =>
                {
                    (_heardAnything, _longestUnanswered) = (true, 0);
                    _accessPoint.OnRadioBytes(bytes, 0, bytes.Length, gateway.Now);
                });
            }
        });
        Pump("radio writer", post, () =>
        {
            foreach (byte[] bytes in _outbox.GetConsumingEnumerable())
            {
                stream.Write(bytes);
            }
        });
    }

    /// <summary>Tells the user that the module was lost, or is back.</summary>
    public event Action<string>? Changed;

    public string Port { get; }

    /// <summary>Whether the module has acknowledged its tables, and has not been lost since.</summary>
    public bool IsReady { get; private set; }

    public bool HasGone { get; private set; }

    private string LikelyCause => _longestUnanswered > UsbPacketLength
        ? $"A message of {_longestUnanswered} bytes went unanswered. A DK's USB port can drop writes of over "
            + $"{UsbPacketLength} bytes: give J-Link Commander (JLinkExe) the command MSDDisable, and cycle the power."
        : "Check its power and its wiring.";

    /// <summary>Says why a module that has never been ready is not.</summary>
    public string Diagnose(int baudRate) =>
        HasGone ? $"The line to the radio module at {Port} has gone. Plug it in and start again."
        : _hasOpened ? $"The radio module at {Port} answers, but does not acknowledge its tables. {LikelyCause}"
        : _heardAnything ? $"No radio module answers at {Port}, though bytes arrive there. Check its firmware, the "
            + $"wire to its RX pin, and that it runs at {baudRate} baud."
        : $"No radio module answers at {Port}. Check its firmware, the wiring, and that it runs at {baudRate} baud.";

    /// <summary>Call after each poll of the gateway.</summary>
    public void Review()
    {
        // A lost module may be open again by now, so the losses are counted.
        _hasOpened |= _accessPoint.IsWorking;
        if (_losses != _accessPoint.ModuleLosses && !HasGone)
        {
            (_losses, _statusesAtLoss, IsReady) = (_accessPoint.ModuleLosses, _accessPoint.ModuleStatuses, false);
            Changed?.Invoke(
                $"Warning: the radio module at {Port} has restarted or stopped answering, and is being set up again. "
                + LikelyCause);
        }

        // The request for a status follows the last table, so its answer acknowledges them all.
        if (!IsReady && !HasGone && _accessPoint.ModuleStatuses != _statusesAtLoss)
        {
            IsReady = true;
            Changed?.Invoke($"The radio module at {Port} is back.");
        }
    }

    public void Write(byte[] buffer, int offset, int count)
    {
        _longestUnanswered = Math.Max(_longestUnanswered, count);
        _outbox.TryAdd(Bytes.Slice(buffer, offset, count));
    }

    // The outbox holds no handles, and the writer may still be using it.
    public void Dispose()
    {
        _outbox.CompleteAdding();
        try
        {
            _stream.Dispose();
        }
        catch (IOException)
        {
            // A device that was unplugged cannot be drained.
        }
    }

    private void Pump(string name, Action<Action> post, Action work) => new Thread(() =>
    {
        try
        {
            work();
        }
        catch (Exception problem) when (problem is IOException or InvalidOperationException
            or OperationCanceledException or UnauthorizedAccessException or TimeoutException)
        {
            // Each platform has its own way to say that the device has gone.
        }

        post(OnGone);
    })
    { IsBackground = true, Name = name }.Start();

    private void OnGone()
    {
        if (!HasGone)
        {
            (HasGone, IsReady) = (true, false);
            Changed?.Invoke($"Warning: the line to the radio module at {Port} has gone.");
        }
    }
}

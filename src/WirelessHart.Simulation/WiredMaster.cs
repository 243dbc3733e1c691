using WirelessHart.Device;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Simulation;

/// <summary>Sends a test's commands to an instrument's maintenance port, as the primary master.</summary>
internal sealed class WiredMaster(SimulatedMesh mesh) : TestMaster(mesh, byte.MaxValue - NumberLength)
{
    private const int ExtendedCommand = 31;
    private const int NumberLength = 2;
    private const int Preambles = 5;

    // As a real master does, this one repeats a request to a busy instrument a few times.
    private const int Attempts = 4;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly WiredFrameReader _reader = new();
    private Action<byte[]>? _write;
    private long _address;
    private CommandResponse? _response;

    /// <summary>Whether the instrument's processor is about to start.</summary>
    public Func<bool> IsBooting { get; set; } = () => false;

    /// <summary>Listens on an instrument's port, if it has one. What the port writes still reaches its UART.</summary>
    public void PlugInto(FieldDevice device, Action<byte[]> write)
    {
        if (device.Port is { } port)
        {
            DeviceIdentity identity = device.Core.Identity.Declared;
            _address = ((identity.DeviceType & 0x3FFFL) << 24) + identity.DeviceId;
            _write = write;
            port.Line = new Tap(port.Line, this);
        }
    }

    protected override CommandResponse Exchange(int command, byte[] data)
    {
        Mesh.RunUntil(() => !IsBooting(), Patience);
        if (_write == null)
        {
            throw new InvalidOperationException(
                "There is no maintenance port: in serial mode, give the instrument a MaintenancePort.");
        }

        int attempts = 0;
        do
        {
            _response = null;
            _write(Frame(command, data));
            Mesh.RunUntil(() => _response != null, Patience);
        }
        while (_response?.ResponseCode == HartCode.Busy && ++attempts < Attempts);

        return _response ?? throw new TimeoutException($"Command {command} got no answer on the wire.");
    }

    private byte[] Frame(int command, byte[] data)
    {
        bool extended = command > byte.MaxValue;
        byte[] fields = extended ? [(byte)(command >> 8), (byte)command, .. data] : data;
        byte[] frame = new ByteWriter(8 + fields.Length)
            .Byte(WiredFrameReader.LongAddress | WiredFrameReader.Request)
            .Integer(_address | ((long)WiredFrameReader.PrimaryMaster << 32), 5)
            .Byte(extended ? ExtendedCommand : command).Byte(fields.Length).Copy(fields).Buffer;
        byte check = frame.Aggregate((sum, next) => (byte)(sum ^ next));
        return [.. Enumerable.Repeat((byte)WiredFrameReader.Preamble, Preambles), .. frame, check];
    }

    private void Hear(byte character)
    {
        if (_reader.Take(character) && (_reader.Frame[0] & WiredFrameReader.TypeMask) == WiredFrameReader.Response)
        {
            byte[] fields = Bytes.Slice(_reader.Frame, _reader.DataAt, _reader.Count);
            int dataAt = Math.Min(fields.Length, _reader.Command == ExtendedCommand ? 2 + NumberLength : 2);
            _response = new CommandResponse(fields[0], fields[1], fields[dataAt..]);
        }
    }

    private sealed class Tap(IUart line, WiredMaster master) : IUart
    {
        public void Write(byte[] buffer, int offset, int count)
        {
            line.Write(buffer, offset, count);
            foreach (byte character in buffer.AsSpan(offset, count))
            {
                master.Hear(character);
            }
        }
    }
}

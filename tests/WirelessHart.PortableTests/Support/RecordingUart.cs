using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.PortableTests.Support;

internal sealed class RecordingUart : IUart
{
    private readonly ByteWriter _written = new(2048);

    public void Write(byte[] buffer, int offset, int count) => _written.Copy(buffer, offset, count);

    /// <summary>Returns what was written since the last call.</summary>
    public byte[] Take()
    {
        byte[] bytes = _written.ToArray();
        _written.Clear();
        return bytes;
    }
}

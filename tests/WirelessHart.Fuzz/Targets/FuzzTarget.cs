using WirelessHart.Protocol.Ports;

namespace WirelessHart.Fuzz;

/// <summary>Code that must take any bytes. An exception is a fault.</summary>
internal abstract class FuzzTarget
{
    public static FuzzTarget? Named(string name) => name switch
    {
        "wire" => new WireTarget(),
        "files" => new FileTarget(),
        "live" => new LiveTarget(),
        "host" => new HostTarget(),
        _ => null,
    };

    /// <summary>Good inputs to start from.</summary>
    public abstract IEnumerable<byte[]> Seeds();

    public abstract void Run(byte[] input);

    protected static byte[] Hex(string text) => Convert.FromHexString(text.Replace(" ", "", StringComparison.Ordinal));

    protected static void Require(bool holds, string property)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"It is not so that {property}.");
        }
    }

    protected sealed class Line : IUart
    {
        public List<byte> Written { get; } = [];

        public void Write(byte[] buffer, int offset, int count) => Written.AddRange(buffer.AsSpan(offset, count));
    }

    /// <summary>A checksum that a fuzzer can get right, so that it reaches what lies behind.</summary>
    protected sealed class ZeroCrc : ICrc32
    {
        public int Compute(byte[] buffer, int offset, int count) => 0;
    }
}

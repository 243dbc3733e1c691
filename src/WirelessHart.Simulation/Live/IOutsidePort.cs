namespace WirelessHart.Simulation.Live;

/// <summary>A serial line to a program outside the simulation, which may come and go.</summary>
internal interface IOutsidePort : IDisposable
{
    /// <summary>Waits a short while for bytes. Returns how many came, which may be none.</summary>
    int Read(byte[] buffer);

    /// <summary>Never waits. As on a wire, bytes are lost if nobody is there to take them.</summary>
    void Write(ReadOnlySpan<byte> bytes);
}

namespace WirelessHart.Protocol.Ports;

/// <summary>Randomness for back-offs and delays. A mote makes no keys, so it need not be cryptographic.</summary>
public interface IRandom
{
    /// <summary>Returns a value from 0 to <paramref name="limit"/> − 1.</summary>
    int Below(int limit);
}

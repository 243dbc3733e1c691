namespace WirelessHart.Simulation.Engine;

/// <summary>
/// What the slot engine needs of an 802.15.4 radio. Times are microseconds on the module's clock and name the first
/// bit of a preamble; frames come without their CRC; channels are indices from 0. One operation runs at a time.
/// </summary>
internal interface ITransceiver
{
    /// <summary>In quarters of a degree Celsius.</summary>
    int Temperature { get; }

    /// <summary>
    /// Sends a frame, unless <paramref name="ccaMode"/> is set and the channel is busy 320 µs before.
    /// Ends in <see cref="IRadioListener.OnTransmitted"/>.
    /// </summary>
    void Transmit(long at, int channel, int power, int ccaMode, byte[] frame, int length);

    /// <summary>
    /// Receives the first frame that begins in the window. Ends in <see cref="IRadioListener.OnReceived"/> or
    /// <see cref="IRadioListener.OnSilence"/>.
    /// </summary>
    void Listen(long from, long until, int channel);

    /// <summary>Sends a continuous test signal until <see cref="Off"/>.</summary>
    void Carrier(int channel, int power, bool modulated);

    /// <summary>Abandons the operation in progress, which then reports nothing.</summary>
    void Off();
}

namespace WirelessHart.Simulation.Engine;

/// <summary>How the operations of an <see cref="ITransceiver"/> end.</summary>
internal interface IRadioListener
{
    void OnTransmitted(bool channelBusy, long now);

    void OnReceived(byte[] frame, int length, bool crcOk, long start, int rsl, long now);

    void OnSilence(long now);
}

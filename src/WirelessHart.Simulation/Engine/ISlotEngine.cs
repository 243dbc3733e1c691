namespace WirelessHart.Simulation.Engine;

/// <summary>The firmware of a radio module, as the module's hardware drives it.</summary>
internal interface ISlotEngine : IRadioListener
{
    void OnLinkBytes(byte[] bytes, int offset, int count, long now);

    /// <summary>
    /// Does what is due and returns the next deadline. Call it then, and after each of the other calls.
    /// </summary>
    long Poll(long now);
}

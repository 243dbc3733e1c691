using System.Device.Adc;

namespace WirelessHart.Esp32.Ports;

/// <summary>The battery's voltage, if a divider brings it to a channel of the ADC.</summary>
internal sealed class Supply(int channel)
{
    // ESP-IDF's line for the 12 dB range, with the nominal reference. A chip's own may differ from that by 9 %.
    private const int OffsetMillivolts = 142;
    private const int MicrovoltsPerCount = 806;

    private const int Samples = 4;
    private const int HysteresisMillivolts = 100;

    private readonly AdcChannel? _input = channel == Settings.NoPin ? null : new AdcController().OpenChannel(channel);
    private bool _isLow;

    public bool IsMeasured => _input != null;

    public bool IsLow() => _isLow = IsMeasured
        && ReadMillivolts() < Settings.LowSupplyMillivolts + (_isLow ? HysteresisMillivolts : 0);

    public int ReadMillivolts()
    {
        int sum = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            sum += _input!.ReadValue();
        }

        return Settings.SupplyDivider * (OffsetMillivolts + (sum * MicrovoltsPerCount / (Samples * 1000)));
    }
}

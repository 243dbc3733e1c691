using WirelessHart.Protocol.Serial;

namespace WirelessHart.Stack.Commands;

/// <summary>Hears of the commands that change the configuration or the time of day.</summary>
internal interface ICommandListener
{
    void OnEvents(MoteEvents events);
}

using WirelessHart.Gateway.Host;
using WirelessHart.Protocol;

namespace WirelessHart.Simulation.Bench;

/// <summary>A host that waits for each answer, while the network runs on simulated time.</summary>
internal static class BenchHost
{
    public static Reply Ask(this Network network, SubDevice device, int number, byte[] data)
    {
        Reply? reply = null;
        network.Gateway.Now = network.GatewayProcessor.Now;
        device.Ask(number, data, answer => reply = answer);
        network.GatewayProcessor.Wake();
        while (reply == null)
        {
            network.Queue.RunUntil(network.Queue.Now + (5 * Time.Slot));
        }

        return reply;
    }
}

using WirelessHart.Gateway;
using WirelessHart.Gateway.Mesh;
using WirelessHart.Gateway.Monitoring;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Platform.Desktop;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Security;
using WirelessHart.Simulation.Bench;
using WirelessHart.Simulation.Scenarios;

namespace WirelessHart.Tests.Web;

/// <summary>A simulated network, and the page's view of it.</summary>
internal sealed class WatchedNetwork
{
    public WatchedNetwork(int motes, params ListedDevice[] listed)
    {
        Network = new Network(new Scenario { Motes = motes });
        Watch = new NetworkWatch(Network.Gateway, listed);
    }

    public Network Network { get; }

    public NetworkWatch Watch { get; }

    public NetworkGateway Gateway => Network.Gateway;

    public long AddressOf(int mote) => Network.Nodes[mote].Mote.SerialNumber;

    public DeviceRow RowOf(int mote) =>
        NetworkSnapshot.Of(Watch).Devices.Single(row => row.Address == Names.Address(AddressOf(mote)));

    public WatchedNetwork Run(int seconds)
    {
        Network.Queue.RunUntil(Network.Queue.Now + (seconds * Time.Second));
        return this;
    }

    /// <summary>Hands the gateway a publication of a mote's, so many counters ahead and so many slots old.</summary>
    public void Publish(int mote, string tpdu, int ahead = 1, int age = 0)
    {
        DeviceRecord device = Gateway.Directory.ByAddress(AddressOf(mote))!;
        var header = new Npdu
        {
            Source = device.Nickname,
            Destination = Nickname.Gateway,
            Counter = Gateway.Pipes.Gateway(device)!.Session.Window.Highest + ahead,
            AsnSnippet = (int)((Gateway.Asn - age) & 0xFFFF),
        };
        Receive(header, Convert.FromHexString(tpdu.Replace(" ", "")), Gateway.Pipes.Gateway(device)!.Session.Cipher);
    }

    /// <summary>Hands the gateway a join request that names no neighbour.</summary>
    public void AskToJoin(long address, byte[] key, long counter = 1)
    {
        var header = new Npdu { Source = address, Destination = Nickname.Manager, Counter = counter };
        header.LongSource = header.JoinKeyed = true;
        Receive(header, [Tpdu.Response, 0, 0], PlatformAes.WithKey(key));
    }

    private void Receive(Npdu header, byte[] tpdu, IAesCipher key)
    {
        header.Proxy = Nickname.None;
        var packet = new byte[header.EmittedHeaderLength + tpdu.Length];
        header.Seal(packet, tpdu, 0, tpdu.Length, new Ccm(Ccm.MicLength), key);
        Gateway.Exchange.Receive(packet, packet.Length);
    }
}

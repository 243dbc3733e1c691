using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Device.Core;

/// <summary>
/// What an instrument asks of its mote, whether that shares its processor or lies behind the serial API.
/// </summary>
internal interface INetworkPort
{
    /// <summary>
    /// Sends the gateway two status bytes and some responses. Returns false if there is no room now; a refusal that
    /// comes later goes to the publisher's <c>OnSent</c>.
    /// </summary>
    bool Publish(ApplicationDomain domain, ByteWriter payload);

    /// <summary>
    /// Answers the request that had this transport byte. The responder's <c>OnRefused</c> hears of a lack of room.
    /// </summary>
    void Reply(int peer, int transport, ByteWriter payload);

    /// <summary>
    /// Asks for a packet to the gateway every so many milliseconds; the outcome goes to the publisher's
    /// <c>OnBandwidth</c>. A period of 0 gives the bandwidth back, and has no outcome.
    /// </summary>
    void RequestBandwidth(ApplicationDomain domain, int period);

    /// <summary>
    /// Passes on a wireless command from the maintenance port; the liaison's <c>OnForwarded</c> takes the response.
    /// Returns false if the mote cannot take it now.
    /// </summary>
    bool Forward(byte[] request, int offset, int count);

    /// <summary>The 22 bytes of command 0 and the 32 of command 20, for the join request.</summary>
    void SetIdentity(byte[] identity);

    /// <summary>The two status bytes of the packets that the mote makes itself.</summary>
    void SetStatus(int status, int extendedStatus);

    /// <summary>The days that command 778 reports.</summary>
    void SetBatteryLife(int days);

    /// <summary>Has the clock's <c>Follow</c> called, if the manager has set the time.</summary>
    void ReadTime();

    /// <summary>As the serial API has it: lock 0 is none, 1 is for one master, 2 is against all.</summary>
    void SetAccess(bool writeProtected, int lockCode, int lockingMaster);

    /// <summary>Command 42: resets the mote.</summary>
    void Reset();
}

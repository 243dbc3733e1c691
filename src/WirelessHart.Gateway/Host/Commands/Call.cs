using WirelessHart.Device.Values;
using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>One command being carried out by the gateway.</summary>
/// <param name="Store">The gateway's settings.</param>
/// <param name="Client">Who asks.</param>
/// <param name="Request">At least as long as the table demands.</param>
/// <param name="Response">Takes the data of the response.</param>
/// <param name="Room">How long those may be.</param>
/// <param name="NewDispatcher">Makes a dispatcher for the commands that this one holds.</param>
internal sealed record Call(
    StateStore Store, HostClient Client, CommandReader Request, ByteWriter Response, int Room,
    Func<CommandDispatcher> NewDispatcher)
{
    public GatewayState State => Store.State;

    /// <summary>What is done to the network, once the command has succeeded and the state is saved.</summary>
    public Action? AfterSaving { get; private set; }

    /// <summary>Success, for a handler that has written its response.</summary>
    public static int Done(ByteWriter _) => HartCode.Success;

    public void Then(Action action) => AfterSaving += action;

    public long UniqueIdAt(int at) => Request.Integer(at, 5);

    public byte[] BytesAt(int at, int count) => Bytes.Slice(Request.Buffer, Request.Offset + at, count);

    public int Echo(int count) => Request.Echo(Response, count);

    public int Show(byte[] value) => Response.Show(value, 0, value.Length);

    /// <summary>Overwrites a setting with the request, and echoes that.</summary>
    public int Keep(byte[] setting) => Request.Keep(Response, 0, setting, 0, setting.Length);
}

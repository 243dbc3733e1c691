using WirelessHart.Gateway.State;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Commands;

namespace WirelessHart.Gateway.Host.Commands;

/// <summary>Carries out one client's commands to the gateway, and stores and applies what they change.</summary>
internal sealed class GatewayDispatcher(
    HostClient client, GatewayCommands commands, StateStore store, HostClients clients, GatewayStatus status,
    Action apply)
    : CommandDispatcher(commands.Table)
{
    protected override int Guard(CommandEffects effects) =>
        (effects & CommandEffects.WriteProtected) != 0 && status.IsLockedOut(client)
            ? HartCode.AccessRestricted
            : HartCode.Success;

    // A handler that fails must have changed nothing. One that succeeds is answered only when its change is on disk.
    protected override int Handle(CommandReader request, ByteWriter response)
    {
        // These concern only the client's own session, and the commands inside 78 come here one by one.
        bool writes = request.Number is not (38 or 48 or FrameRouter.Aggregate or 106 or 533)
            && !CommandKinds.IsRead(request.Number, request.Buffer.AsSpan(request.Offset, request.Length));
        if (writes && client.IsReadOnly)
        {
            return HartCode.AccessRestricted;
        }

        GatewayCommands.Row row = commands.Find(request.Number);
        var call = new Call(
            store, client, request, response, ResponseRoom,
            () => new GatewayDispatcher(client, commands, store, clients, status, apply));
        int code = row.Handle(call);
        if (!HartCode.IsSuccessOrWarning(code))
        {
            return code;
        }

        if (row.Effects != CommandEffects.None)
        {
            store.State.ChangeCounter += row.Effects.HasFlag(CommandEffects.ChangesConfiguration) ? 1 : 0;
            if (!store.Save())
            {
                return HartCode.DeviceSpecificError;
            }

            apply();
        }

        client.HasWritten |= writes;
        call.AfterSaving?.Invoke();
        return code;
    }

    protected override void OnConfigurationChanged()
    {
        foreach (HostClient each in clients.All)
        {
            each.ConfigurationChanged = true;
        }
    }
}

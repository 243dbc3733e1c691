namespace WirelessHart.Gateway.Host;

/// <summary>Carries out the gateway's own commands, for the parts that lie below their handlers.</summary>
internal interface IGatewayCommands
{
    /// <summary>The room for a response's data in the longest frame.</summary>
    const int MostRoom = byte.MaxValue - 4;

    /// <summary>Carries out one command, with so much room for the data of its response.</summary>
    Reply Execute(HostClient client, int number, byte[] arguments, int room = MostRoom);
}

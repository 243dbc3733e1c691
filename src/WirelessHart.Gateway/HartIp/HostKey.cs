namespace WirelessHart.Gateway.HartIp;

/// <summary>A pre-shared key of HART-IP version 2, and the name under which a client offers it.</summary>
internal sealed record HostKey(string Identity, byte[] Secret, bool IsReadOnly = false);

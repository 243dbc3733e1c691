namespace WirelessHart.Protocol.Air;

/// <summary>Bits 5-4 of the DLPDU specifier, lowest first.</summary>
internal enum Priority
{
    Alarm = 0,
    Normal = 1,
    ProcessData = 2,
    Command = 3,
}

namespace WirelessHart.Protocol.Serial;

/// <summary>Commands and notifications (Serial API Guide 7.1 and 7.2).</summary>
internal enum ApiCommand
{
    SetParameter = 0x01,
    GetParameter = 0x02,
    SetNVParameter = 0x03,
    GetNVParameter = 0x04,
    Send = 0x05,
    Join = 0x06,
    Disconnect = 0x07,
    Reset = 0x08,
    LowPowerSleep = 0x09,
    HartPayload = 0x0A,
    TestRadioTx = 0x0B,
    TestRadioRx = 0x0C,
    TimeIndication = 0x0D,
    ServiceIndication = 0x0E,
    Events = 0x0F,
    ClearNV = 0x10,
    Search = 0x11,
    AdvReceived = 0x12,
    TestRadioTxExt = 0x13,
    TestRadioRxExt = 0x14,
    Zeroize = 0x15,
    SuspendStarted = 0x16,
    FileWrite = 0x17,
    FileRead = 0x18,
    FileOpen = 0x19,
    DataReceived = 0x81,
}

namespace WirelessHart.Protocol.Radio;

/// <summary>
/// The records of the radio link (boards/nrf52840-radio/protocol.md). Those from 0x80 up come from the module.
/// </summary>
internal enum RecordType
{
    Configure = 0x01,
    NetworkKey = 0x02,
    Search = 0x03,
    Synchronise = 0x04,
    StartNetwork = 0x05,
    Cell = 0x06,
    TimeSources = 0x07,
    Admission = 0x08,
    Arm = 0x09,
    Cancel = 0x0A,
    BackOff = 0x0B,
    ReadStatus = 0x0C,
    TestTransmit = 0x0D,
    TestReceive = 0x0E,

    Received = 0x81,
    Advertised = 0x82,
    Heard = 0x83,
    Sent = 0x84,
    Status = 0x85,
    TestDone = 0x86,
}

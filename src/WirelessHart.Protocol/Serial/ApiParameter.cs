namespace WirelessHart.Protocol.Serial;

/// <summary>Parameter identifiers (Serial API Guide 7.3).</summary>
internal enum ApiParameter
{
    MacAddress = 0x01,
    JoinKey = 0x02,
    NetworkId = 0x03,
    TxPower = 0x04,
    PowerInfo = 0x05,
    JoinDutyCycle = 0x06,
    BatteryLife = 0x07,
    Service = 0x08,
    HartDeviceStatus = 0x09,
    HartDeviceInfo = 0x0A,
    EventMask = 0x0B,
    MoteInfo = 0x0C,
    NetworkInfo = 0x0D,
    MoteStatus = 0x0E,
    Time = 0x0F,
    Charge = 0x10,
    TestRadioRxStats = 0x11,
    WriteProtect = 0x12,
    Ttl = 0x13,
    HartAntennaGain = 0x14,
    OtapLockout = 0x15,
    HrCounterMode = 0x17,
    AutoJoin = 0x18,
    HartCompliantMode = 0x19,
    Lock = 0x1A,
    EuCompliantMode = 0x1B,
    JoinShedTime = 0x1C,
}

namespace WirelessHart.Stack.Settings;

/// <summary>
/// The settings of a node. The numbers are tags in storage, so they never change. Below 0x80, number and layout are
/// those of the serial API's parameter.
/// </summary>
internal enum Setting
{
    MacAddress = 0x01,
    JoinKey = 0x02,
    NetworkId = 0x03,
    TxPower = 0x04,
    PowerInfo = 0x05,
    JoinDutyCycle = 0x06,
    BatteryLife = 0x07,
    DeviceStatus = 0x09,
    DeviceInfo = 0x0A,
    EventMask = 0x0B,
    WriteProtect = 0x12,
    Ttl = 0x13,
    AntennaGain = 0x14,
    OtapLockout = 0x15,
    CounterMode = 0x17,
    AutoJoin = 0x18,
    HartCompliantMode = 0x19,
    Lock = 0x1A,
    EuCompliantMode = 0x1B,
    JoinShedTime = 0x1C,
    NetworkTag = 0x80,
    MaxJoinRetries = 0x81,
    Blacklist = 0x82,
}

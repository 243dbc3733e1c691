using WirelessHart.Protocol;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

// setNVParameter and getNVParameter. With applyNow a value also replaces the running one, where the mote's state
// allows; otherwise it counts from the next reset.
public sealed partial class MoteClient
{
    /// <summary>The network id that makes a mote join the first network it hears.</summary>
    public const int AnyNetwork = 0xFFFF;

    private const int MaxShedTime = int.MaxValue / Time.HartTicksPerMillisecond * 2;

    /// <summary>Stores the 16-byte join key. Nothing reads it back.</summary>
    public void StoreJoinKey(byte[] key, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.JoinKey, applyNow).Copy(Exactly(ApiLimits.KeyLength, key)), done);

    /// <summary>Stores the network to join, or <see cref="AnyNetwork"/>.</summary>
    public void StoreNetworkId(int networkId, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.NetworkId, applyNow).UInt16(UInt16(networkId)), done);

    /// <summary>Reads the stored network id.</summary>
    public void GetStoredNetworkId(NumberRead read) => QueryNumber(Load(ApiParameter.NetworkId), 2, read);

    /// <summary>Stores an EUI-64 to use in place of the serial number; 0 goes back to that.</summary>
    public void StoreMacAddress(long address, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.MacAddress, applyNow).Integer(address, 8), done);

    /// <summary>Reads the stored EUI-64, which is 0 if none was stored.</summary>
    public void GetStoredMacAddress(AddressRead read) =>
        Query(Load(ApiParameter.MacAddress), 8, (code, data, at, _) =>
            read(code, code == ResponseCode.Ok ? Bytes.Read(data, at, 8) : 0));

    /// <summary>Stores the power at the antenna connector, in dBm.</summary>
    public void StoreTransmitPower(int dbm, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.TxPower, applyNow).Byte(Int8(dbm)), done);

    /// <summary>Reads the stored power, in dBm.</summary>
    public void GetStoredTransmitPower(NumberRead read) => QuerySigned(ApiParameter.TxPower, read);

    /// <summary>Stores the antenna's gain in dBi, by which commands 797 and 798 reckon.</summary>
    public void StoreAntennaGain(int dbi, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.HartAntennaGain, applyNow).Byte(Int8(dbi)), done);

    /// <summary>Reads the stored antenna gain, in dBi.</summary>
    public void GetStoredAntennaGain(NumberRead read) => QuerySigned(ApiParameter.HartAntennaGain, read);

    /// <summary>Stores the number of hops that the mote's packets may make.</summary>
    public void StoreTimeToLive(int hops, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.Ttl, applyNow).Byte(UInt8(hops)), done);

    /// <summary>Reads the stored number of hops.</summary>
    public void GetStoredTimeToLive(NumberRead read) => QueryNumber(Load(ApiParameter.Ttl), 1, read);

    /// <summary>Stores the description of the power supply, by which the manager limits the mote's work.</summary>
    public void StorePowerInfo(PowerInfo info, Completed? done = null, bool applyNow = true)
    {
        ByteWriter frame = Store(ApiParameter.PowerInfo, applyNow)
            .Byte((int)info.Source).UInt16(UInt16(info.DischargeCurrent))
            .Integer(InRange(info.DischargeTime, 0, PowerInfo.Unlimited), 4)
            .Integer(InRange(info.RecoveryTime, 0, PowerInfo.Unlimited), 4);
        Call(frame, done);
    }

    /// <summary>Reads the stored description of the power supply.</summary>
    public void GetStoredPowerInfo(PowerInfoRead read) =>
        Query(Load(ApiParameter.PowerInfo), PowerInfo.Length, (code, data, at, _) =>
            read(code, code != ResponseCode.Ok ? null : new PowerInfo
            {
                Source = (PowerSource)data[at],
                DischargeCurrent = Bytes.ReadUInt16(data, at + 1),
                DischargeTime = Bytes.Read(data, at + 3, 4),
                RecoveryTime = Bytes.Read(data, at + 7, 4),
            }));

    /// <summary>Stores how long the mote searches at its join duty cycle before it saves power.</summary>
    public void StoreJoinShedTime(int milliseconds, Completed? done = null, bool applyNow = true)
    {
        long ticks = InRange(milliseconds, 0, MaxShedTime) * Time.HartTicksPerMillisecond;
        Call(Store(ApiParameter.JoinShedTime, applyNow).Integer(ticks, 4), done);
    }

    /// <summary>Reads the stored shed time, in milliseconds.</summary>
    public void GetStoredJoinShedTime(NumberRead read) =>
        QueryNumber(Load(ApiParameter.JoinShedTime), 4, (code, ticks) =>
            read(code, (int)((ticks & 0xFFFFFFFFL) / Time.HartTicksPerMillisecond)));

    /// <summary>Stores a lock. The master is the gateway's nickname, or 0 for this port.</summary>
    public void StoreLock(LockMode mode, int master, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.Lock, applyNow).Byte((int)mode).UInt16(UInt16(master)), done);

    /// <summary>Reads the lock that will be in force after a reset.</summary>
    public void GetStoredLock(LockRead read) => QueryLock(Load(ApiParameter.Lock), read);

    /// <summary>Stores whether the mote joins by itself after each reset.</summary>
    public void StoreAutoJoin(bool enabled, Completed? done = null) =>
        Call(Store(ApiParameter.AutoJoin, false).Byte(enabled ? 1 : 0), done);

    /// <summary>Reads whether the mote joins by itself.</summary>
    public void GetStoredAutoJoin(SwitchRead read) => QuerySwitch(ApiParameter.AutoJoin, read);

    /// <summary>Stores whether updates over the air are forbidden.</summary>
    public void StoreOtapLockout(bool enabled, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.OtapLockout, applyNow).Byte(enabled ? 1 : 0), done);

    /// <summary>Reads whether updates over the air are forbidden.</summary>
    public void GetStoredOtapLockout(SwitchRead read) => QuerySwitch(ApiParameter.OtapLockout, read);

    /// <summary>Stores hrCounterMode: whether health counters stop at their top instead of rolling over.</summary>
    public void StoreSaturatingCounters(bool enabled, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.HrCounterMode, applyNow).Byte(enabled ? 1 : 0), done);

    /// <summary>Reads hrCounterMode.</summary>
    public void GetStoredSaturatingCounters(SwitchRead read) => QuerySwitch(ApiParameter.HrCounterMode, read);

    /// <summary>Stores whether timers and counters keep strictly to the HART specification.</summary>
    public void StoreHartCompliantMode(bool enabled, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.HartCompliantMode, applyNow).Byte(enabled ? 1 : 0), done);

    /// <summary>Reads whether the mote keeps strictly to the HART specification.</summary>
    public void GetStoredHartCompliantMode(SwitchRead read) => QuerySwitch(ApiParameter.HartCompliantMode, read);

    /// <summary>Stores whether the mote limits its transmissions as EN 300 328 demands.</summary>
    public void StoreEuCompliantMode(bool enabled, Completed? done = null, bool applyNow = true) =>
        Call(Store(ApiParameter.EuCompliantMode, applyNow).Byte(enabled ? 1 : 0), done);

    /// <summary>Reads whether the mote limits its transmissions.</summary>
    public void GetStoredEuCompliantMode(SwitchRead read) => QuerySwitch(ApiParameter.EuCompliantMode, read);

    /// <summary>
    /// Returns the stored settings to the factory's from the next reset. The join counter runs on.
    /// </summary>
    public void ClearStoredSettings(Completed? done = null) => Call(Begin(ApiCommand.ClearNV), done);

    /// <summary>Erases the keys and all else that is stored. A SmartMesh mote must then be programmed anew.</summary>
    public void Zeroize(Completed? done = null) =>
        Call(Begin(ApiCommand.Zeroize).Int32(ApiLimits.ZeroizePassword), done);

    private ByteWriter Store(ApiParameter parameter, bool applyNow) =>
        Begin(ApiCommand.SetNVParameter, applyNow ? ApiHeader.WriteRam : 0).Int32(0).Byte((int)parameter);

    private ByteWriter Load(ApiParameter parameter) => Begin(ApiCommand.GetNVParameter).Int32(0).Byte((int)parameter);

    private void QuerySwitch(ApiParameter parameter, SwitchRead read) =>
        QueryNumber(Load(parameter), 1, (code, value) => read(code, value != 0));

    private void QuerySigned(ApiParameter parameter, NumberRead read) =>
        QueryNumber(Load(parameter), 1, (code, value) => read(code, (value ^ 0x80) - 0x80));
}

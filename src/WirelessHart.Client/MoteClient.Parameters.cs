using WirelessHart.Protocol;
using WirelessHart.Protocol.Air;
using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

// setParameter and getParameter: what the mote forgets at a reset.
public sealed partial class MoteClient
{
    /// <summary>Sets the power at the antenna connector, in dBm, from the next transmission on.</summary>
    public void SetTransmitPower(int dbm, Completed? done = null) =>
        Call(Set(ApiParameter.TxPower).Byte(Int8(dbm)), done);

    /// <summary>Sets the share of the time, 0 to 255, that the mote listens while it looks for the network.</summary>
    public void SetJoinDutyCycle(int share, Completed? done = null) =>
        Call(Set(ApiParameter.JoinDutyCycle).Byte(UInt8(share)), done);

    /// <summary>Sets the days that the battery has left, and its status, for the mote's reports.</summary>
    public void SetBatteryLife(int days, PowerStatus status, Completed? done = null) =>
        Call(Set(ApiParameter.BatteryLife).UInt16(UInt16(days)).Byte((int)status), done);

    /// <summary>Asks for bandwidth, or for another period. <see cref="ServiceChanged"/> brings the answer.</summary>
    /// <param name="id">The application's number for the service, 0 to 127.</param>
    /// <param name="milliseconds">The period, or the latency of an intermittent service.</param>
    /// <param name="done">Takes the number of services for which the mote still has room.</param>
    /// <param name="domain">What the service carries.</param>
    /// <param name="directions">Source to publish. An event service is always made intermittent.</param>
    /// <param name="peer">The nickname of the other end.</param>
    public void RequestService(
        int id,
        int milliseconds,
        NumberRead? done = null,
        ApplicationDomain domain = ApplicationDomain.Publish,
        ServiceDirections directions = ServiceDirections.Source,
        int peer = Nickname.Gateway)
    {
        directions |= domain == ApplicationDomain.Event ? ServiceDirections.Intermittent : 0;
        ByteWriter frame = Set(ApiParameter.Service).Byte(UInt8(id)).Byte((int)directions).Byte((int)domain);
        QueryNumber(frame.UInt16(UInt16(peer)).Integer(InRange(milliseconds, 0, int.MaxValue), 4), 1, done);
    }

    /// <summary>Gives a service's bandwidth back. The callback takes the room that is then left.</summary>
    public void DeleteService(int id, NumberRead? done = null) => RequestService(id, 0, done);

    /// <summary>Sets the two HART status bytes of the packets that the mote makes itself.</summary>
    public void SetDeviceStatus(int status, int extendedStatus, Completed? done = null) =>
        Call(Set(ApiParameter.HartDeviceStatus).Byte(UInt8(status)).Byte(UInt8(extendedStatus)), done);

    /// <summary>Sets what the join request says: the 22 bytes of command 0 and the 32 of command 20.</summary>
    public void SetDeviceInfo(byte[] identity, byte[] longTag, Completed? done = null)
    {
        ByteWriter frame = Set(ApiParameter.HartDeviceInfo).Copy(Exactly(ApiLimits.IdentityLength, identity));
        Call(frame.Copy(Exactly(ApiLimits.LongTagLength, longTag)), done);
    }

    /// <summary>Chooses the events to be told of. After a reset all are reported.</summary>
    public void SetEventMask(MoteEvents wanted, Completed? done = null) =>
        Call(Set(ApiParameter.EventMask).Int32((int)wanted), done);

    /// <summary>Makes the mote refuse, or accept again, the HART commands that write protection covers.</summary>
    public void SetWriteProtect(bool enabled, Completed? done = null) =>
        Call(Set(ApiParameter.WriteProtect).Byte(enabled ? 1 : 0), done);

    /// <summary>
    /// Locks the configuration until a reset. The master is the gateway's nickname, or 0 for this port.
    /// </summary>
    public void SetLock(LockMode mode, int master, Completed? done = null) =>
        Call(Set(ApiParameter.Lock).Byte((int)mode).UInt16(UInt16(master)), done);

    /// <summary>Reads the lock that is in force.</summary>
    public void GetLock(LockRead read) => QueryLock(Get(ApiParameter.Lock), read);

    /// <summary>Reads the share of the time, 0 to 255, that the mote listens while it looks for the network.</summary>
    public void GetJoinDutyCycle(NumberRead read) => QueryNumber(Get(ApiParameter.JoinDutyCycle), 1, read);

    /// <summary>Reads a service.</summary>
    public void GetService(int id, ServiceRead read) =>
        Query(Get(ApiParameter.Service).Byte(UInt8(id)), Service.Length, (code, data, at, _) =>
            read(code, code == ResponseCode.Ok ? new Service(data, at) : null));

    /// <summary>Reads the mote's serial number and versions.</summary>
    public void GetMoteInfo(MoteInfoRead read) =>
        Query(Get(ApiParameter.MoteInfo), MoteInfo.Length, (code, data, at, _) =>
            read(code, code == ResponseCode.Ok ? new MoteInfo(data, at) : null));

    /// <summary>Reads the mote's addresses.</summary>
    public void GetNetworkInfo(NetworkInfoRead read) =>
        Query(Get(ApiParameter.NetworkInfo), NetworkInfo.Length, (code, data, at, _) =>
            read(code, code == ResponseCode.Ok ? new NetworkInfo(data, at) : null));

    /// <summary>Reads the mote's status, and so refreshes <see cref="State"/> and <see cref="Alarms"/>.</summary>
    public void GetStatus(MoteStatusRead read) =>
        Query(Get(ApiParameter.MoteStatus), MoteStatus.Length, (code, data, at, _) =>
        {
            MoteStatus? status = code == ResponseCode.Ok ? new MoteStatus(data, at) : null;
            if (status != null)
            {
                Note(status);
            }

            read(code, status);
        });

    /// <summary>Reads the network's time.</summary>
    public void GetTime(MoteTimeRead read) =>
        Query(Get(ApiParameter.Time), MoteTime.Length, (code, data, at, _) =>
            read(code, code == ResponseCode.Ok ? new MoteTime(data, at) : null));

    /// <summary>Reads the mote's consumption, uptime and temperature.</summary>
    public void GetCharge(ChargeRead read) =>
        Query(Get(ApiParameter.Charge), Charge.Length, (code, data, at, _) =>
            read(code, code == ResponseCode.Ok ? new Charge(data, at) : null));

    private ByteWriter Set(ApiParameter parameter) => Begin(ApiCommand.SetParameter).Byte((int)parameter);

    private ByteWriter Get(ApiParameter parameter) => Begin(ApiCommand.GetParameter).Byte((int)parameter);
}

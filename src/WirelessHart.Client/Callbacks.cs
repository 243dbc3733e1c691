using WirelessHart.Protocol.Serial;

namespace WirelessHart.Client;

// nanoFramework has no generics, so each kind of answer has a delegate of its own.

/// <summary>Takes the outcome of a request.</summary>
public delegate void Completed(ResponseCode code);

/// <summary>Takes a number, which is 0 unless the code is <see cref="ResponseCode.Ok"/>.</summary>
public delegate void NumberRead(ResponseCode code, int value);

/// <summary>Takes an EUI-64, which is 0 unless the code is <see cref="ResponseCode.Ok"/>.</summary>
public delegate void AddressRead(ResponseCode code, long address);

/// <summary>Takes a setting that is on or off.</summary>
public delegate void SwitchRead(ResponseCode code, bool enabled);

/// <summary>Takes bytes, which are empty unless the code is <see cref="ResponseCode.Ok"/>.</summary>
public delegate void BytesRead(ResponseCode code, byte[] data);

/// <summary>Takes a lock and the nickname of the master that holds it, which is 0 for the serial port.</summary>
public delegate void LockRead(ResponseCode code, LockMode mode, int master);

/// <summary>Takes the counts of a reception test: whole packets, and packets with a bad CRC.</summary>
public delegate void RadioStatisticsRead(ResponseCode code, int received, int failed);

/// <summary>Takes a mote's description, or null if the request failed.</summary>
public delegate void MoteInfoRead(ResponseCode code, MoteInfo? info);

/// <summary>Takes a mote's addresses, or null if the request failed.</summary>
public delegate void NetworkInfoRead(ResponseCode code, NetworkInfo? info);

/// <summary>Takes a mote's status, or null if the request failed.</summary>
public delegate void MoteStatusRead(ResponseCode code, MoteStatus? status);

/// <summary>Takes the network's time, or null if the request failed.</summary>
public delegate void MoteTimeRead(ResponseCode code, MoteTime? time);

/// <summary>Takes a mote's consumption, or null if the request failed.</summary>
public delegate void ChargeRead(ResponseCode code, Charge? charge);

/// <summary>Takes a service, or null if the request failed.</summary>
public delegate void ServiceRead(ResponseCode code, Service? service);

/// <summary>Takes the description of a power supply, or null if the request failed.</summary>
public delegate void PowerInfoRead(ResponseCode code, PowerInfo? info);

/// <summary>Takes what has happened since the last events, and where the mote stands now.</summary>
public delegate void EventsHandler(MoteEvents events, MoteState state, MoteAlarms alarms);

/// <summary>Takes a packet from the network.</summary>
public delegate void PacketHandler(ReceivedPacket packet);

/// <summary>Takes a change to a service, with the HART response code that the manager gave.</summary>
public delegate void ServiceHandler(ServiceEvent change, int managerCode, Service service);

/// <summary>Takes the network's time at a strobe of the time pin.</summary>
public delegate void TimeHandler(MoteTime time);

/// <summary>Takes an advertisement: its network, its sender, its strength in dBm and the sender's depth.</summary>
public delegate void AdvertisementHandler(int networkId, int nickname, int signalLevel, int joinPriority);

/// <summary>Takes the seconds for which the manager has silenced the mote, which then resets.</summary>
public delegate void SuspensionHandler(long seconds);

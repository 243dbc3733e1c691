namespace WirelessHart.Protocol.Serial;

/// <summary>How the mote answers a request (Serial API Guide 7.4).</summary>
public enum ResponseCode
{
    /// <summary>Never sent by a mote: the client got an answer that it cannot read.</summary>
    BadResponse = -2,

    /// <summary>Never sent by a mote: the client got no answer, so the request may or may not have run.</summary>
    NoResponse = -1,

    /// <summary>The request was carried out.</summary>
    Ok = 0,

    /// <summary>Something that the request needs is in use.</summary>
    Busy = 3,

    /// <summary>The request is too short or too long.</summary>
    InvalidLength = 4,

    /// <summary>The request is not allowed in the mote's present state.</summary>
    InvalidState = 5,

    /// <summary>The mote cannot do this.</summary>
    Unsupported = 6,

    /// <summary>The command has no such parameter.</summary>
    UnknownParameter = 7,

    /// <summary>There is no such command.</summary>
    UnknownCommand = 8,

    /// <summary>The value could not be stored.</summary>
    WriteFailed = 9,

    /// <summary>The stored value could not be read.</summary>
    ReadFailed = 10,

    /// <summary>The supply is too low to use the flash.</summary>
    LowVoltage = 11,

    /// <summary>A table or queue is full; try again later.</summary>
    NoResources = 12,

    /// <summary>The mote lacks something that it needs to join, such as a join key.</summary>
    IncompleteJoinInfo = 13,

    /// <summary>There is no such service, route or file.</summary>
    NotFound = 14,

    /// <summary>A field is out of range.</summary>
    InvalidValue = 15,

    /// <summary>The request is not permitted.</summary>
    AccessDenied = 16,

    /// <summary>The file could not be opened.</summary>
    OpenFailed = 18,

    /// <summary>The storage could not be erased.</summary>
    EraseFailed = 19,
}

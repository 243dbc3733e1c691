namespace WirelessHart.Device;

/// <summary>
/// A HART response code. A command may cast codes of its own to this type: 9-13, 15, 28, 29 and 65-95 are errors, and
/// 8, 14, 30, 31 and 112-127 are warnings, which carry the response's data as success does.
/// </summary>
public enum CommandResult
{
    /// <summary>The command was carried out.</summary>
    Success = 0,

    /// <summary>A code in the request is not one of the choices.</summary>
    InvalidSelection = 2,

    /// <summary>A value is too large.</summary>
    TooLarge = 3,

    /// <summary>A value is too small.</summary>
    TooSmall = 4,

    /// <summary>The request is too short.</summary>
    TooFewDataBytes = 5,

    /// <summary>The instrument failed, as when its sensor or its flash does not work.</summary>
    DeviceSpecificError = 6,

    /// <summary>The instrument is write-protected.</summary>
    WriteProtected = 7,

    /// <summary>The instrument is locked, or its state forbids the command.</summary>
    AccessRestricted = 16,

    /// <summary>The instrument cannot take the command now.</summary>
    Busy = 32,

    /// <summary>The answer comes later. A handler gets this code from <see cref="CommandCall.Later"/>.</summary>
    Delayed = 33,

    /// <summary>The instrument has no such command.</summary>
    NotImplemented = 64,
}

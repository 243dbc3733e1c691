using WirelessHart.Protocol.Security;

namespace WirelessHart.Protocol.Serial;

/// <summary>Sizes and fixed values of the serial API that both ends need.</summary>
internal static class ApiLimits
{
    public const int KeyLength = Ccm.KeyLength;

    // setParameter<hartDeviceInfo>: the response data of commands 0 and 20.
    public const int IdentityLength = 22;
    public const int LongTagLength = 32;

    /// <summary>The longest payload of send (Serial API Guide 5.13).</summary>
    public const int MaxSendPayload = 94;

    /// <summary>The service ids from here up are the manager's.</summary>
    public const int FirstManagerService = 0x80;

    /// <summary>In a service's state: a request is on its way to the manager (Serial API Guide 7.13).</summary>
    public const int ServicePending = 0x80;

    public const int ZeroizePassword = 0xDEAD;

    /// <summary>The longest packet sequence of a radio test.</summary>
    public const int MaxTestSteps = 10;

    public const string FileName = "3user.dat";
    public const int FileNameLength = 12;
    public const int MaxFileSize = 2048;

    /// <summary>Descriptor, offset and length, which precede a file's data.</summary>
    public const int FileRangeLength = 7;

    /// <summary>The most data in one fileRead response.</summary>
    public const int MaxFileChunk = ApiHeader.MaxSentFrame - ApiHeader.ResponseLength - FileRangeLength;

    // fileOpen's option and modes (Serial API Guide 7.23 and 7.24).
    public const int FileCreate = 0x01;
    public const int FileReadWrite = 0x03;
    public const int FileTemporary = 0x04;
    public const int FileShadow = 0x08;
}

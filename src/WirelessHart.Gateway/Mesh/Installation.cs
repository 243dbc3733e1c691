namespace WirelessHart.Gateway.Mesh;

/// <summary>Whether a device holds something that the manager writes.</summary>
internal enum Installation
{
    Absent,

    /// <summary>The command that adds or deletes it is not yet answered.</summary>
    Changing,

    Done,
}

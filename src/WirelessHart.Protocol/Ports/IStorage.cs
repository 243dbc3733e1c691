namespace WirelessHart.Protocol.Ports;

/// <summary>
/// Small named files that outlive a reset. A power cut may leave the file being written in any state, but must not
/// harm the others.
/// </summary>
public interface IStorage
{
    /// <summary>Returns a file's whole content, or null if there is no such file.</summary>
    byte[]? Read(string name);

    /// <summary>Replaces a file. Returns true only once the content is safely stored.</summary>
    bool Write(string name, byte[] content);

    /// <summary>Removes a file. Returns true if it is gone, or was never there.</summary>
    bool Delete(string name);
}

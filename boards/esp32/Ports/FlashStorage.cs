using System;
using System.IO;
using WirelessHart.Protocol.Ports;

namespace WirelessHart.Esp32.Ports;

/// <summary>
/// Files on the internal littlefs drive, which a deployment leaves alone. The image reports a flash error as a plain
/// <see cref="Exception"/>, so every kind is caught.
/// </summary>
internal sealed class FlashStorage : IStorage
{
    private const string Drive = @"I:\";

    public byte[]? Read(string name)
    {
        try
        {
            return File.Exists(Drive + name) ? File.ReadAllBytes(Drive + name) : null;
        }
        catch (Exception)
        {
            // Damaged, which raises an alarm; null would pass for a board fresh from the factory.
            return new byte[0];
        }
    }

    public bool Write(string name, byte[] content)
    {
        try
        {
            File.WriteAllBytes(Drive + name, content);
        }
        catch (Exception)
        {
            return false;
        }

        // littlefs commits a file as it is closed, and a failure there is not thrown.
        byte[]? stored = Read(name);
        return stored != null && ByteArrays.AreEqual(stored, content);
    }

    public bool Delete(string name)
    {
        try
        {
            File.Delete(Drive + name);
            return true;
        }
        catch (Exception)
        {
            return false;
        }
    }
}

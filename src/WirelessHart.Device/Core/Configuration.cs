using System;
using System.Collections;
using WirelessHart.Device.Values;
using WirelessHart.Protocol;
using WirelessHart.Protocol.Ports;
using WirelessHart.Protocol.Storage;

namespace WirelessHart.Device.Core;

/// <summary>
/// The keys of the stored sections. A key is never reused, and a section whose layout changes gets a new one.
/// </summary>
internal static class Section
{
    public const int Status = 0x0100;
    public const int Identity = 0x0200;
    public const int Assignments = 0x0300;
    public const int Lock = 0x0400;
    public const int Events = 0x0500;
    public const int Records = 0x0600;
    public const int StatusMap = 0x0700;
    public const int Join = 0x0E00;
    public const int IoSystem = 0x0F00;

    // These add the number of the channel, message, trend, action or variable.
    public const int Range = 0x0800;
    public const int Output = 0x0900;
    public const int Burst = 0x0A00;
    public const int Trend = 0x0B00;
    public const int Action = 0x0C00;
    public const int Catch = 0x0D00;
    public const int MappedBursts = 0x1000;
    public const int MappedEvents = 0x1100;

    /// <summary>Adds the key that the maker gave a setting of their own.</summary>
    public const int Maker = 0x4000;

    /// <summary>The declared units are in the key, so that another sensor never inherits this one's trim.</summary>
    public static int Variable(int code, int units) => 0x8000 | (code << 8) | units;
}

/// <summary>
/// All settings, as one stored record of sections: key, length, bytes. A section that firmware does not know, or that
/// has another length, is passed over, so features can be added without losing the rest.
/// </summary>
internal sealed class Configuration
{
    private const int HeaderLength = 3;

    private readonly ArrayList _sections = [];
    private StoredRecord _record = null!;

    // The record as last stored or loaded.
    private byte[] _image = [];
    private bool _unsaved;
    private bool _unsound;

    public ICrc32 Crc { get; private set; } = null!;

    public byte[] Add(int key, int length) => Add(key, new byte[length]);

    public byte[] Add(int key, byte[] settings)
    {
        var image = new ByteWriter(_image.Length + HeaderLength + settings.Length);
        _image = image.Copy(_image).UInt16(key).Byte(settings.Length).Buffer;
        _sections.Add(settings);
        return settings;
    }

    /// <summary>
    /// Replaces the factory settings with the stored ones. Returns false if those are damaged, or have a right checksum
    /// but values on which the instrument would fail at every start.
    /// </summary>
    public bool Open(IStorage storage, ICrc32 crc, DeviceFeature[] features)
    {
        Crc = crc;
        _image = Capture();
        _record = new StoredRecord(storage, crc, "device");
        byte[] stored = _record.Load() ?? [];
        for (int at = 0; at + HeaderLength <= stored.Length; at += HeaderLength + stored[at + 2])
        {
            int own = 0;
            foreach (byte[] settings in _sections)
            {
                if (Fields.Same(stored, at, _image, own, HeaderLength)
                    && at + HeaderLength + settings.Length <= stored.Length)
                {
                    Array.Copy(stored, at + HeaderLength, settings, 0, settings.Length);
                }

                own += HeaderLength + settings.Length;
            }
        }

        foreach (DeviceFeature feature in features)
        {
            _unsound |= !feature.HasSoundSettings();
        }

        if (_unsound)
        {
            RollBack();
        }

        _image = Capture();
        _unsaved = _record.Damaged || _unsound;
        return !_unsaved;
    }

    /// <summary>Whether what was stored can still be read.</summary>
    public bool Verify()
    {
        _record.Load();
        _unsaved |= _record.Damaged;
        return !_record.Damaged && !_unsound;
    }

    /// <summary>Stores the settings, sparing the flash if they are as they were.</summary>
    public bool Save()
    {
        byte[] image = Capture();
        if (_unsaved || !Fields.Same(image, 0, _image, 0, image.Length))
        {
            _unsaved = !_record.Save(image, image.Length);
        }

        _image = _unsaved ? _image : image;
        _unsound &= _unsaved;
        return !_unsaved;
    }

    /// <summary>Brings back the settings as last stored. Returns whether any differed.</summary>
    public bool RollBack()
    {
        bool differed = false;
        int at = HeaderLength;
        foreach (byte[] settings in _sections)
        {
            differed = differed || !Fields.Same(_image, at, settings, 0, settings.Length);
            Array.Copy(_image, at, settings, 0, settings.Length);
            at += settings.Length + HeaderLength;
        }

        return differed;
    }

    private byte[] Capture()
    {
        var image = new ByteWriter(_image.Length);
        foreach (byte[] settings in _sections)
        {
            image.Copy(_image, image.Length, HeaderLength).Copy(settings);
        }

        return image.Buffer;
    }
}

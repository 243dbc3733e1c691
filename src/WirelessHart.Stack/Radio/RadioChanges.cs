using System;

namespace WirelessHart.Stack.Radio;

/// <summary>What the radio module has yet to be told. It is told in this order, lowest bit first.</summary>
[Flags]
internal enum RadioChanges
{
    None = 0,
    Settings = 0x001,
    NetworkKey = 0x002,
    Clock = 0x004,
    Search = 0x008,
    TimeSources = 0x010,
    Cells = 0x020,
    Admission = 0x040,
    BackOffs = 0x080,
    Frames = 0x100,
    Test = 0x200,
    Status = 0x400,
}

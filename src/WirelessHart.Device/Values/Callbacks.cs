namespace WirelessHart.Device;

/// <summary>
/// Takes a reading, in the units that its variable was declared with. NaN or an exception means that the sensor has
/// failed.
/// </summary>
public delegate float VariableReader();

/// <summary>Drives an analog output to a level, in the output's units.</summary>
public delegate void LevelWriter(float level);

/// <summary>Turns something on or off, such as a lamp or a modem's carrier.</summary>
public delegate void Switch(bool active);

/// <summary>Does something that a master has asked of the instrument.</summary>
public delegate void DeviceAction();

/// <summary>Tells whether something is on, such as a modem's carrier.</summary>
public delegate bool Probe();

/// <summary>Tells the time in microseconds.</summary>
public delegate long TimeReader();

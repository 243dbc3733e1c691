using System;
using WirelessHart.Device.Core;

namespace WirelessHart.Device;

/// <summary>The names that the instrument's generated specification gives to it and to its parts.</summary>
/// <param name="product">The name of the instrument.</param>
public sealed class Descriptions(string product) : DeviceFeature
{
    internal const int DeviceSpecificBits = DeviceStatus.LowBits - (int)StatusBit.DeviceSpecific;

    internal readonly string Product = product ?? throw new ArgumentNullException(nameof(product));
    internal string[] VariableNames = [];

    /// <summary>By device-specific bit; null for one that is not used.</summary>
    internal readonly string?[] Conditions = new string?[DeviceSpecificBits];

    /// <summary>Names the variables, from number 0 on.</summary>
    /// <returns>This feature, for the next call.</returns>
    public Descriptions Variables(params string[] names)
    {
        VariableNames = names ?? throw new ArgumentNullException(nameof(names));
        return this;
    }

    /// <summary>Says what one of the 48 device-specific status bits means.</summary>
    /// <returns>This feature, for the next call.</returns>
    public Descriptions Status(StatusBit bit, string meaning)
    {
        int index = bit - StatusBit.DeviceSpecific;
        if (index is < 0 or >= DeviceSpecificBits)
        {
            throw new ArgumentException("Only the 48 device-specific status bits have a meaning to describe.");
        }

        Conditions[index] = meaning ?? throw new ArgumentNullException(nameof(meaning));
        return this;
    }

    internal override void Attach()
    {
        if (VariableNames.Length > Device.Variables.Declared.Length)
        {
            throw new ArgumentException("There are more names than variables.");
        }
    }
}

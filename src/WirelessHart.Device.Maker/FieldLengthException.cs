using System;

namespace WirelessHart.Device;

/// <summary>A handler did not keep to the fields that its command declares.</summary>
internal sealed class FieldLengthException(string message) : InvalidOperationException(message);

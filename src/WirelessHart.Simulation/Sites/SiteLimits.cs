namespace WirelessHart.Simulation.Sites;

/// <summary>The most that a site's file may hold.</summary>
/// <param name="Bytes">Its length, both packed and unpacked.</param>
/// <param name="LineLength">The characters in a line.</param>
/// <param name="Nodes">Its nodes.</param>
/// <param name="NameLength">The characters in a node's name.</param>
internal sealed record SiteLimits(int Bytes, int LineLength, int Nodes, int NameLength);

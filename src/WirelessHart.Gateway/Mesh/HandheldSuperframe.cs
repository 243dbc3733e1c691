namespace WirelessHart.Gateway.Mesh;

/// <summary>The superframe that every mote holds, inactive, for a handheld beside it (SPEC-155 6.3).</summary>
internal static class HandheldSuperframe
{
    /// <summary>Above the ids of the mesh's own superframes, whose links therefore win a slot.</summary>
    public const int Id = 8;

    /// <summary>A prime, so that its links visit every channel and never stay under one of the mesh's.</summary>
    public const int Slots = 11;
}

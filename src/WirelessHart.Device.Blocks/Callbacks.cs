namespace WirelessHart.Device;

/// <summary>Makes the block that a master is about to read. It must not change until the next call.</summary>
public delegate byte[] BlockMaker();

/// <summary>Prepares a block that is read in pieces, such as from flash, and returns its length.</summary>
public delegate int BlockOpener();

/// <summary>
/// Copies a piece of the block, which may be asked for more than once. Returns false if it is no longer as it was at
/// the opening; the transfer then fails.
/// </summary>
public delegate bool BlockReader(int position, byte[] buffer, int offset, int count);

/// <summary>Takes a whole block that a master has written. Returns false to refuse it.</summary>
public delegate bool BlockTaker(byte[] block);

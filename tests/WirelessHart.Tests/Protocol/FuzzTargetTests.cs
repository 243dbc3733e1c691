using CsCheck;
using WirelessHart.Fuzz;
using WirelessHart.Protocol.Air;
using WirelessHart.Tests.Support;

namespace WirelessHart.Tests.Protocol;

/// <summary>The properties of the fuzz targets, on seeded damage to their good inputs.</summary>
[TestClass]
public class FuzzTargetTests
{
    private static readonly byte[] Special = [0, 1, 0x7D, 0x7E, 0x80, 0xFF];

    private static readonly Gen<(int Kind, int Place, byte Value)[]> Edits = Gen.Select(
        Gen.Int[0, 5], Gen.Int[0, 100_000], Gen.OneOf(Gen.Byte, Gen.Int[0, 5].Select(index => Special[index])))
        .Array[0, 5];

    [TestMethod]
    [DataRow("wire", 3000)]
    [DataRow("files", 60)]
    [DataRow("live", 12)]
    [DataRow("host", 150)]
    public void DamagedInputsKeepEveryProperty(string name, int casesForEachSeed)
    {
        FuzzTarget target = FuzzTarget.Named(name)!;
        foreach (byte[] seed in target.Seeds())
        {
            Edits.Select(edits => Damage(seed, edits)).Holds(input => Run(target, input), casesForEachSeed);
        }
    }

    [TestMethod]
    [DataRow("02 07 0064 01 0003 41 07 0064 01 0004 02", true)]
    [DataRow("02 07 0064 01 0003 41 07 0400 01 0100 02", false)]
    [DataRow("03 07 0064 01 0003 41 08 0064 01 0005 02 07 0400 01 0100 02", false)]
    public void AnAdvertisedSuperframeHasOneSize(string superframes, bool accepted)
    {
        byte[] payload = Convert.FromHexString("0000001000110FFF7F0100" + string.Concat(superframes.Split(' ')));
        Assert.AreEqual(accepted, new Advertisement().Parse(payload, 0, payload.Length));
    }

    private static void Run(FuzzTarget target, byte[] input)
    {
        try
        {
            target.Run(input);
        }
        catch (Exception fault)
        {
            Assert.Fail($"{Convert.ToHexString(input)}: {fault}");
        }
    }

    // The first byte stays, since it says what the others are.
    private static byte[] Damage(byte[] seed, (int Kind, int Place, byte Value)[] edits)
    {
        byte[] bytes = seed;
        foreach ((int kind, int place, byte value) in edits)
        {
            int at = 1 + (place % bytes.Length), next = Math.Min(at + 1, bytes.Length);
            bytes = kind switch
            {
                0 => bytes[..at],
                1 => [.. bytes[..at], value, .. bytes[at..]],
                2 => [.. bytes[..at], .. bytes[next..]],
                _ => [.. bytes[..at], value, .. bytes[next..]],
            };
        }

        return bytes;
    }
}

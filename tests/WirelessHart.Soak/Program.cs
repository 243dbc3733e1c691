using WirelessHart.Protocol;
using WirelessHart.Soak;

const int RoundsInADay = 8;

int[] numbers = [30, 30, 1];
for (int index = 0; index < args.Length; index++)
{
    if (index == numbers.Length || !int.TryParse(args[index], out numbers[index]) || numbers[index] is < 1 or > 1000)
    {
        Console.Error.WriteLine("Give the days, the motes and the seed, each from 1 to 1000. The default is 30 30 1.");
        return 2;
    }
}

var soak = new SoakRun(numbers[1], numbers[2]);
for (int day = 1, told = 0; day <= numbers[0]; day++)
{
    for (int round = 0; round < RoundsInADay; round++)
    {
        soak.Round(storm: 7200 * Time.Second, faults: 24, length: 86_400 * Time.Second / RoundsInADay);
        for (; told < soak.Problems.Count; told++)
        {
            Console.WriteLine(soak.Problems[told]);
        }
    }

    Console.WriteLine($"Day {day}: {soak}");
}

return soak.Problems.Count == 0 ? 0 : 1;

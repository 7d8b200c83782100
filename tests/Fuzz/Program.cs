// Gives damaged files to one of our readers. Only an error that the reader documents may come out.
//   KIND FOLDER seed            writes sound files to FOLDER/seeds
//   KIND FOLDER mutate SECONDS  damages those but keeps their structure, and saves faults in FOLDER/faults
//   KIND FOLDER                 tries each input from AFL++; or else standard input, to show a stack trace
using System.Globalization;
using SharpFuzz;
using SimdSignals.Fuzz;

string folder = args[1];
ITarget target = args[0] switch
{
    "models" => new ModelTarget(),
    "reference" => new ReferenceTarget(),
    "logs" => new LogTarget(folder),
    "stores" => new StoreTarget(folder),
    "data" => new DataTarget(),
    _ => throw new ArgumentException($"There is no kind '{args[0]}'."),
};
string seeds = Directory.CreateDirectory(Path.Join(folder, "seeds")).FullName;
switch (args[2..])
{
    case ["seed"]:
        foreach ((string name, byte[] file) in target.Seeds())
            File.WriteAllBytes(Path.Join(seeds, name), file);
        return 0;
    case ["mutate", string seconds]:
        var time = TimeSpan.FromSeconds(int.Parse(seconds, CultureInfo.InvariantCulture));
        return Trials.Run(target, seeds, Path.Join(folder, "faults"), time) ? 0 : 1;
    default:
        Fuzzer.OutOfProcess.Run(input => Trials.Try(target, Trials.Bytes(input.CopyTo)));
        return 0;
}

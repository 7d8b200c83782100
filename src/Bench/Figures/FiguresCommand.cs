using System.CommandLine;

namespace SimdSignals.Bench;

/// <summary>Runs each study in a process of its own, and writes its tables into the manual.</summary>
internal static class FiguresCommand
{
    public static Command Create(Study[] studies)
    {
        var names = new Argument<string[]>("NAME") { Description = "The studies to run. Default: all." };
        names.AcceptOnlyFromAmong([.. studies.Select(study => study.Name)]);
        var list = new Option<bool>("--list") { Description = "Only say what each study needs." };
        var command = new Command("figures", "Measures the manual's tables, and writes them in place.") { names, list };
        Dictionary<Operand, Option<string>> flags = studies
            .SelectMany(study => study.Operands)
            .Distinct()
            .ToDictionary(
                operand => operand,
                operand => new Option<string>(operand.Flag) { Description = operand.Description }
            );
        foreach (Option<string> flag in flags.Values)
            command.Add(flag);
        command.SetAction(line =>
        {
            Study[] chosen = line.GetValue(names) is [_, ..] named
                ? [.. studies.Where(study => named.Contains(study.Name))]
                : studies;
            if (line.GetValue(list))
            {
                List(chosen);
                return 0;
            }

            var manual = new Manual(Checkout.Root);
            if (manual.Names.Except(studies.Select(study => study.Name)).FirstOrDefault() is { } orphan)
                throw new InvalidOperationException($"The manual has a place for '{orphan}', but no study fills it.");
            return manual.Update(Array.ConvertAll(chosen, FigureOf), Console.Out) ? 0 : 1;

            Figure FigureOf(Study study)
            {
                string?[] values =
                [
                    .. study.Operands.Select(operand => line.GetValue(flags[operand]) ?? operand.Default?.Invoke()),
                ];
                string[] words = [study.Name, .. values.OfType<string>()];
                return new(study.Name, () => study.Lacks(values), () => Peers.Output([.. Peers.Bench, .. words]));
            }
        });
        return command;
    }

    private static void List(Study[] studies)
    {
        Header("name", "measures", "flags", "Python modules", "programs");
        foreach (Study study in studies)
        {
            Row(
                study.Name,
                study.Description,
                string.Join(
                    ' ',
                    study.Operands.Where(operand => operand.Default is null).Select(operand => operand.Flag)
                ),
                string.Join(' ', study.Modules),
                string.Join(' ', study.Programs)
            );
        }
    }
}

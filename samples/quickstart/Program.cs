using SimdSignals;

IEnumerable<Loan> past = File.ReadLines("samples/tables/loans.csv").Skip(1).Select(Parse);
using var model = SignalClassifier.FitRecords(past, nameof(Loan.Outcome), SignalOptions.Compact);

BoundClassifier<Loan> loans = model.Bind<Loan>();
var asked = new Loan("car", Amount: 30_000, Income: 32_000);
Console.WriteLine($"This loan will be {loans.Predict(asked).Label}."); // Once warm, Predict allocates nothing.

static Loan Parse(string line)
{
    string[] cells = line.Split(',');
    int? income = int.TryParse(cells[4], out int known) ? known : null;
    return new(cells[2], int.Parse(cells[3], provider: null), income, cells[7]);
}

internal sealed record Loan(string Purpose, int Amount, int? Income, string? Outcome = null);

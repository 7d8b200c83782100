using System.Data;
using SimdSignals;
using static Compatibility.Output;

namespace Compatibility;

internal static class Tables
{
    private static readonly Flat[] Flats =
    [
        .. Enumerable
            .Range(0, 60)
            .Select(i => (Place: i, Area: 30 + (i * 37 % 91), Side: (Side)(i % 2)))
            .Select(flat => new Flat(
                flat.Place == 7 ? null : flat.Area,
                flat.Side,
                Price: (3m * flat.Area) + (50 * (int)flat.Side),
                Size: flat.Area > 75 ? "large" : "small",
                Owner: $"owner {flat.Place % 12}",
                Sold: new DateOnly(2031, 1, 1).AddDays(flat.Place),
                Shares: 1 + (flat.Place % 2)
            )),
    ];

    private static readonly Flat Asked = Flats[0] with { Area = 100 };

    private enum Side
    {
        North,
        South,
    }

    public static void Bind()
    {
        var roles = new ColumnRoles(target: "Size")
        {
            Ignored = ["Price", "Sold"],
            Kinds = { ["Area"] = ColumnKind.Number },
            Weight = "Shares",
            Group = "Owner",
            Time = "Sold",
        };
        Show(roles.Target, roles.Ignored, roles.Kinds.Count, roles.Weight, roles.Group, roles.Time);
        SignalOptions options = Models.Pooled with { Calibrate = true, KeepRows = true };
        using var classes = SignalClassifier.FitRecords(records: Flats, roles: roles, options: options, run: default);
        BoundClassifier<Flat> sizes = classes.Bind<Flat>();
        double[] numbers = new double[2];
        Show(sizes.Predict(record: Asked, signals: numbers).Label, classes.Classes, numbers);
        Show(sizes.PredictProbabilities(record: Asked, probabilities: numbers).Label, numbers.Sum());
        Show(sizes.LabelSet(record: Asked, coverage: 0.9999, classes: new int[2], forEachClass: true));
        var ranked = new RankedClass[2];
        Show(sizes.Rank(record: Asked, ranked: ranked, count: out _).Label, ranked[0].Label);
        var neighbors = new Neighbor[classes.MaxNeighbors];
        Show(sizes.Explain(record: Asked, neighbors: neighbors, count: out int count).Label, count > 0);
        double[] parts = new double[classes.Width];
        Show(sizes.Contributions(record: Asked, contributions: parts, classIndex: null) + parts.Sum() > 0);
        BoundModel<Flat> bound = sizes;
        Show(classes.Add(bound.ToRows(records: [Asked]), ["large"]));

        var priced = new ColumnRoles("Price") { Ignored = ["Size", "Owner", "Sold", "Shares"] };
        using var values = SignalRegressor.FitRecords(records: Flats, roles: priced, options: options, run: default);
        BoundRegressor<Flat> prices = values.Bind<Flat>();
        double price = prices.Predict(record: Asked);
        double[] value = new double[1];
        double[] error = new double[1];
        prices.Predict(record: Asked, values: value, standardErrors: error);
        (double Low, double High) interval = prices.PredictInterval(record: Asked, coverage: 0.9);
        Show(price, value, error[0] > 0, interval.Low < price, price < interval.High);
        parts = new double[values.Width];
        double start = prices.Contributions(record: Asked, contributions: parts, valueIndex: 0);
        Show(Models.Near(start + parts.Sum(), price), prices.Explain(record: Asked, neighbors: new WeightedRow[12]));

        using var table = new DataTable { Columns = { { "x", typeof(double) }, { "y", typeof(int) } } };
        for (int i = 0; i < 20; i++)
            table.Rows.Add(Math.Sqrt(i), i / 10);
        using var read = SignalClassifier.FitRecords(records: table.CreateDataReader(), roles: "y", Models.Pooled);
        using var line = SignalRegressor.FitRecords(records: table.CreateDataReader(), roles: "y", Models.Pooled);
        Show(read.PredictRecord([4]).Label, line.PredictRecord([3.1]));
    }

    public static void Read()
    {
        var days = SchemaColumn.InferWith(name: "day", cells: ["01/02/2031"], styles: CellStyles.DayFirst, kind: null);
        var months = new SchemaColumn("day", ColumnKind.Date) { Styles = CellStyles.MonthFirst };
        Show(days.Kind, days.Styles, days.IsKindInferred, days.Encode("01/02/2031") - months.Encode("01/02/2031"));
        var dollars = SchemaColumn.Infer("price", ["$1,200.50", "$3.25"]);
        var euros = new SchemaColumn("price", ColumnKind.Number) { Styles = CellStyles.DecimalComma, Unit = "€" };
        Show(dollars.Unit, dollars.Styles == CellStyles.DecimalPoint, dollars.Encode("$2,000"), euros.Encode("1.200,50 €"));
        var codes = SchemaColumn.InferWith("code", ["1.1", "1.10", "1.1", "1.10"], CellStyles.Text, ColumnKind.Category);
        var depth = new SchemaColumn("depth", ColumnKind.Number) { NoData = [-9999], IsKindInferred = false };
        Show(codes.Categories.Count, depth.NoData, depth.Decode(depth.Encode(-9999)).IsGap, depth.Styles == CellStyles.None);

        File.WriteAllBytes("pair.idx", [0, 0, 8, 1, 0, 0, 0, 2, 7, 9]);
        using DataFile file = DataFile.Open(path: "pair.idx", name: "pair");
        Show(file.Name, file.Kind);
    }

    public static void Review()
    {
        TableValue[][] records = [.. Models.Cells.Select((row, i) => new TableValue[] { 5000 + i, i == 9 ? -9999 : row[0] })];
        Rows rows = Rows.FromRecords(TableSchema.Infer(["row_id", "depth"], records), records);
        var review = TrainingReview.ForClasses(rows: rows, labels: Models.Labels, options: SignalOptions.Auto, labelsAreGuessed: false);
        FitWarning id = review.Warnings.First(warning => warning.Kind == FitWarningKind.IdColumn);
        FitWarning wild = review.Warnings.First(warning => warning.Kind == FitWarningKind.WildValue);
        Show(id.Column, id.IsLeftOut, wild.Column, wild.Value, wild.Rows, wild.ToString() == wild.Message);
        Show(review.Rows.Schema!.Columns[0].Kind, review.Options.Calibrate);

        Rows targets = rows.SelectColumns([1]);
        review = TrainingReview.ForValues(rows: Models.Points, values: targets, options: Models.Pooled);
        Show(review.Warnings.Any(warning => warning.Kind == FitWarningKind.WildTarget));
        using var model = SignalClassifier.Fit(Models.Points, new Label[Models.Count], Models.Pooled);
        Show(model.Warnings.Any(warning => warning.Kind == FitWarningKind.OneClass));
        (FitWarningKind kind, string message) = new FitWarning(Kind: FitWarningKind.FewRows, Message: "few") { Column = 1 };
        Show(kind, message, Enumerable.Range(0, 11).Select(number => (FitWarningKind)number));
    }

    private sealed record Flat(int? Area, Side Side, decimal Price, string Size, string Owner, DateOnly Sold, int Shares);
}

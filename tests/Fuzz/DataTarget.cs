using System.Text;
using SimdSignals.Cli;

namespace SimdSignals.Fuzz;

/// <summary>Gives a file to the command line's reader that its first bytes call for.</summary>
internal sealed class DataTarget : ITarget
{
    private static readonly string[] Texts =
    [
        """
            {"a": 1.5, "b": "x", "c": [1, 2], "d": {"e": true, "f": null}, "label": "p"}
            {"a": -2e3, "b": "\u00e9", "c": [3, 4], "d": {"e": false}, "label": "q"}
            """,
        """[{"a": 1, "b": [0.5, 1], "label": 0}, {"a": null, "b": [2, 3], "label": 1}]""",
        """
            day,time,price,share,vector,label
            13/02/2020,2020-02-13T10:00:00.5+02:00,"$1,200.50",12.5%,"[1, 2]",a
            01/03/2020,"Mar 1, 2020 1:05 PM",($3.00),-1%,"[3, 4]",b
            """,
        "day;price;label\n13.02.20;1.200,50 €;a\n1.3.2020;-3,5 €;b\n",
        """
            @relation r
            @attribute a numeric
            @attribute d date yyyy-MM-dd
            @attribute c {p,q}
            @data
            1,2020-01-02,p
            {0 2,2 q}
            """,
    ];

    public IEnumerable<(string Name, byte[] File)> Seeds() =>
        Texts.Select((text, place) => ($"text-{place}", Encoding.UTF8.GetBytes(text)));

    /// <summary>Puts a piece of the file in the place of another, which suits text.</summary>
    public byte[] Mutate(byte[] file, Random random)
    {
        if (file.Length == 0 || random.Next(4) == 0)
            return Mutation.Of(file, step: 1, random);
        Range cut = Piece();
        Range copied = Piece();
        return [.. file[..cut.Start], .. file[copied], .. file[cut.End..]];

        Range Piece()
        {
            const int Longest = 12;
            int start = random.Next(file.Length);
            return start..Math.Min(file.Length, start + random.Next(Longest));
        }
    }

    public void Try(byte[] file)
    {
        var terminal = new Terminal(TextWriter.Null, TextWriter.Null, () => new MemoryStream(file));
        foreach (bool isAutomatic in (bool[])[false, true])
        {
            using var reader = new DataReader(new() { IsAutomatic = isAutomatic }, terminal);
            try
            {
                Rows rows = reader.Read("-", needsLabels: null, model: null).Rows;
                if (rows.Count > 0)
                    rows.CopyRow<double>(rows.Count - 1, new double[rows.Width]);
            }
            catch (Exception error)
                when (error is InvalidDataException or UsageException or InsufficientMemoryException)
            {
                // The file was refused with a message.
            }
        }
    }
}

using System.IO.Compression;
using System.Text;

namespace SimdSignals.Tests;

/// <summary>One table gives the same answers from every container.</summary>
public class ContainerTests : ToolTest
{
    private const string Csv = "size,the colour,label\n1.5,red,a\n,dark blue,b\n0,red,a\n7,dark blue,b\n2,,b\n";

    private static readonly string[][] Cells = [.. Csv.TrimEnd().Split('\n').Select(line => line.Split(','))];

    [Fact]
    public void Arff() =>
        AssertLikeCsv(
            Files.Write(
                "t",
                """
                % A comment.
                @RELATION t
                @attribute size numeric
                @attribute 'the colour' {red, "dark blue"}
                @attribute label {a,b}
                @data
                1.5, red, a,
                ?,'dark blue',b
                {}
                {0 7, 1 'dark blue', 2 b}
                2,?,b
                """
            )
        );

    [Fact]
    public void Parquet() =>
        AssertLikeCsv(
            ParquetFile.Write(
                Files["t"],
                new ParquetCells<double?>("size", [1.5, null, 0, 7, 2]),
                new ParquetCells<string?>("the colour", ["red", "dark blue", "red", "dark blue", null]),
                new ParquetCells<string>("label", ["a", "b", "a", "b", "b"])
            )
        );

    [Theory]
    [InlineData("", "\n", "")]
    [InlineData("\uFEFF", "\r\n\r\n", "\r\n")]
    [InlineData("[", ",", "]")]
    [InlineData(" [\n", ",\n", "\n]\n")]
    public void Json(string start, string between, string end)
    {
        string[] records =
        [
            """{"size": 1.5, "the colour": "red", "label": "a"}""",
            """{"label": "b", "the colour": "dark\u0020blue", "size": NaN}""",
            """{"size": 0, "the colour": "red", "label": "a"}""",
            """{"size": 7e0, "the colour": "dark blue", "label": "b"}""",
            """{"size": 2, "label": "b"}""",
        ];
        AssertLikeCsv(Files.Write("t", start + string.Join(between, records) + end));
    }

    [Theory]
    [InlineData("yyyy-MM-dd'T'HH:mm:ss'Z'", "2020-03-04T15:06:07Z")]
    [InlineData("yyyy-MM-dd HH:mm:ss.SSSZ", "2020-03-04 16:06:07.000+0100")]
    [InlineData("EEE dd MMM yyyy 'at' hh:mm:ssa", "Wed 04 Mar 2020 at 03:06:07PM")]
    public void AnArffDateHasAJavaFormat(string format, string date)
    {
        string Table(string form, string first, string label) =>
            $"@relation t\n@attribute when date {form}\n@attribute label {{a,b}}\n@data\n'{first}',{label}\n";
        string model = Fit(Files.Write("t.csv", "when,label\n2020-03-04T15:06:07,a\n2020-03-04T15:06:09,b\n"));
        Assert.Equal(
            Run("predict", model, Files.Write("plain", Table("", "2020-03-04T15:06:07", "a")), "--signals").Out,
            Run("predict", model, Files.Write("java", Table($"\"{format}\"", date, "a")), "--signals").Out
        );
    }

    [Fact]
    public void AnArffTypeThatIsOnlyACommaIsRefused() =>
        Refuses(
            1,
            "attributes of type ',' are not read",
            "info",
            Files.Write("t", "@relation t\n@attribute a,\n@data\n1")
        );

    [Fact]
    public void AnArchiveWithAChangedByteIsRefused()
    {
        byte[] values = Formats.Raw<double>([0.5, 2, 3, 4]);
        string file = Zip(("X.npy", Formats.Npy("<f8", "2, 2", values)));
        byte[] bytes = File.ReadAllBytes(file);
        bytes[bytes.AsSpan().IndexOf(values)] ^= 1;
        File.WriteAllBytes(file, bytes);
        Refuses(1, "fails its checksum", "info", file);
    }

    [Fact]
    public void Workbook()
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text) =>
            double.TryParse(text, out _) ? $"<c><v>{text}</v></c>" : $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        string rows = string.Concat(Cells.Select(cells => $"<row>{string.Concat(cells.Select(Cell))}</row>"));
        string sheets = "<sheets><sheet name='s' sheetId='1' r:id='r1'/></sheets>";
        string link = $"<Relationship Id='r1' Type='{Links}/worksheet' Target='worksheets/sheet1.xml'/>";
        string links = $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{link}";
        AssertLikeCsv(
            Zip(
                ("xl/workbook.xml", Encoding.UTF8.GetBytes($"<workbook {Main} xmlns:r='{Links}'>{sheets}</workbook>")),
                ("xl/_rels/workbook.xml.rels", Encoding.UTF8.GetBytes($"{links}</Relationships>")),
                (
                    "xl/worksheets/sheet1.xml",
                    Encoding.UTF8.GetBytes($"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>")
                )
            )
        );
    }

    [Fact]
    public void NpzAndListCellsAreLikePlainColumns()
    {
        string queries = Files.Write("q.npy", Formats.Npy("<f8", "1, 2", Formats.Raw<double>([1, 3])));
        string Signals(string file) => Run("predict", Fit(file), queries, "--signals").Out;
        string expected = Signals(Files.Write("plain.csv", "a,b,label\n0.5,2,0\n3,4,1\n"));
        Assert.Equal(expected, Signals(Files.Write("lists.csv", "embedding,label\n\"[0.5, 2]\",0\n\"[3, 4]\",1\n")));
        Assert.Equal(
            expected,
            Signals(
                Zip(
                    ("X.npy", Formats.Npy("<f8", "2, 2", Formats.Raw<double>([0.5, 2, 3, 4]))),
                    ("y.npy", Formats.Npy("<i8", "2,", Formats.Raw<long>([0, 1])))
                )
            )
        );
    }

    [Fact]
    public void AnArchiveThatUnpacksTooFarIsRefused() =>
        Refuses(1, "300 times its size", "info", Zip(("X.npy", new byte[150_000_000])));

    private void AssertLikeCsv(string file)
    {
        string csv = Files.Write("t.csv", Csv);
        string expected = Run("predict", Fit(csv), csv, "--signals").Out;
        Assert.Equal(expected, Run("predict", Files["m.signals"], file, "--signals").Out);
        Assert.Equal(expected, Run("predict", Fit(file), csv, "--signals").Out);
    }

    private string Zip(params (string Name, byte[] Bytes)[] entries)
    {
        using ZipArchive zip = ZipFile.Open(Files["t.zip"], ZipArchiveMode.Create);
        foreach ((string name, byte[] bytes) in entries)
        {
            using Stream entry = zip.CreateEntry(
                    name,
                    bytes.Length < 1000 ? CompressionLevel.NoCompression : CompressionLevel.Optimal
                )
                .Open();
            entry.Write(bytes);
        }

        return Files["t.zip"];
    }
}

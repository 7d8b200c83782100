// An intent router. docs/service.md shows it in use.
// dotnet run --project samples/web -- --model intents.signals --urls http://127.0.0.1:5000
using Microsoft.Extensions.AI;
using SimdSignals;
using SimdSignals.Hosting;
using Web;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
string path = builder.Configuration["model"] ?? "intents.signals";
string examples = builder.Configuration["examples"] ?? Path.Combine(AppContext.BaseDirectory, "intents.tsv");

// Any IEmbeddingGenerator can stand here. A sentence model would understand far more than this one.
using var generator = new LetterEmbeddings();
builder.Services.AddSignalModel<SignalClassifier>(
    "intents",
    path,
    new()
    {
        PollInterval = builder.Configuration.GetValue("poll", TimeSpan.FromSeconds(1)),
        Changes = builder.Configuration.GetValue("changes", ChangeMode.Log),
        CreateIfMissing = () => Examples.Fit(examples),
    }
);

WebApplication app = builder.Build();
app.MapHealthChecks("/health");
app.MapPost("/route", Route);
app.MapPost("/corrections", Correct);
app.Run();

async Task<IResult> Route(Message message, HostedModel<SignalClassifier> intents)
{
    if (string.IsNullOrWhiteSpace(message.Text))
        return Results.Problem("Give a text.", statusCode: StatusCodes.Status400BadRequest);
    (Prediction answer, double? probability) = await intents.ClassifyAsync(generator, message.Text);
    return Results.Ok(
        new
        {
            Intent = answer.Label,
            Probability = probability,
            Unknown = answer.IsUnknown,
        }
    );
}

async Task<IResult> Correct(Message message, HostedModel<SignalClassifier> intents)
{
    if (string.IsNullOrWhiteSpace(message.Text) || string.IsNullOrWhiteSpace(message.Intent))
        return Results.Problem("Give a text and its intent.", statusCode: StatusCodes.Status400BadRequest);
    ReadOnlyMemory<float> vector = await generator.GenerateVectorAsync(message.Text);

    // The id comes from the text, so a second correction replaces the first. It is on the disk before the reply.
    Rows row = Rows.From(vector.ToArray(), vector.Length).WithIds([Examples.IdOf(message.Text)]);
    try
    {
        intents.Change(model => model.Correct(row, [message.Intent]));
        return Results.NoContent();
    }
    catch (Exception error) when (error is InvalidOperationException or IOException)
    {
        return Results.Problem(error.Message, statusCode: StatusCodes.Status503ServiceUnavailable);
    }
}

namespace SimdSignals;

/// <summary>A model's settings, as docs/model-file.md lays them out.</summary>
internal static class OptionFields
{
    public static SignalOptions Read(ModelReader reader)
    {
        var options = new SignalOptions
        {
            Mode = reader.Field<SignalMode>(),
            Scale = reader.Field<Scaling>(),
            Augment = reader.Field<Augmentation>(),
            Features = reader.Field<Features>(),
            Deskew = reader.Flag("the deskew flag"),
            Neighbors = reader.Field<int>(),
            MaxClasses = reader.Field<int>(),
            Grid = reader.Field<int>(),
            Directions = reader.Field<int>(),
            Blur = reader.Field<double>(),
            Alpha = reader.Field<double>(),
            Gamma = reader.Field<double>() is var gamma and not 0 ? gamma : null,
            UnknownRate = reader.Field<double>(),
        };
        if (reader.Version > 1)
        {
            options = options with
            {
                Pool = reader.Field<int>(),
                Agreement = reader.Field<int>(),
                Projection = reader.Field<Projection>(),
                Axes = reader.Field<int>(),
                Rounds = reader.Field<int>(),
                Calibrate = reader.Flag("the calibration flag"),
                KeepRows = reader.Flag("the flag for kept rows"),
                Choose = reader.Field<AutoChoices>(),
            };
        }

        reader.Require(options.Fault() is null, "an option");
        return options;
    }

    public static void Write(ModelWriter writer, SignalOptions options)
    {
        writer.Field(options.Mode);
        writer.Field(options.Scale);
        writer.Field(options.Augment);
        writer.Field(options.Features);
        writer.Flag(options.Deskew);
        writer.Field(options.Neighbors);
        writer.Field(options.MaxClasses);
        writer.Field(options.Grid);
        writer.Field(options.Directions);
        writer.Field(options.Blur);
        writer.Field(options.Alpha);
        writer.Field(options.Gamma ?? 0);
        writer.Field(options.UnknownRate);
        writer.Field(options.Pool);
        writer.Field(options.Agreement);
        writer.Field(options.Projection);
        writer.Field(options.Axes);
        writer.Field(options.Rounds);
        writer.Flag(options.Calibrate);
        writer.Flag(options.KeepRows);
        writer.Field(options.Choose);
    }
}

// Uses what 1.2 made public, and prints what comes back. Usage: Compatibility SCRATCH
using Compatibility;

Directory.SetCurrentDirectory(args[0]);
Models.Compact();
Models.Trend();
Models.Weigh();
Models.Decide();
Models.Search();
Tables.Bind();
Tables.Read();
Tables.Review();
await Packages.Host();
Packages.Train();
Packages.Verify();
await Store.Use();

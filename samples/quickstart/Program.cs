using SimdSignals;

using var images = IdxFile.Open("samples/digits/train-images-idx3-ubyte");
using var labels = IdxFile.Open("samples/digits/train-labels-idx1-ubyte");
using var classifier = SignalClassifier.Fit(images.Rows, labels.ReadLabels());

using var unseen = IdxFile.Open("samples/digits/t10k-images-idx3-ubyte");
byte[] image = new byte[classifier.Width];
unseen.Rows.CopyRow(0, image);
Prediction answer = classifier.Predict(image); // Once warm, this allocates nothing.
Console.WriteLine($"{answer.Label}, by a margin of {answer.Margin:0.00}");

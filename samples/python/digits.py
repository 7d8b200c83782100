"""Cross-validates the classifier on scikit-learn's 8x8 digits."""
from sklearn.datasets import load_digits
from sklearn.model_selection import cross_val_score

from simdsignals import SignalClassifier

digits = load_digits()
scores = cross_val_score(SignalClassifier(), digits.images, digits.target)
print(f"accuracy {scores.mean():.3f}")

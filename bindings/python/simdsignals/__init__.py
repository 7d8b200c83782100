"""Classification without training, and interpolation, by data signals on exact SIMD search."""
from ._classifier import Neighbor, SignalClassifier
from ._native import instruction_set, version
from ._signal import DataSignal

__version__ = version()
__all__ = ["DataSignal", "Neighbor", "SignalClassifier", "instruction_set"]

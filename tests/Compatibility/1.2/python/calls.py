"""Makes the calls that 1.2 added to the Python package, and prints what comes back. Usage: calls.py DATA"""
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas

from simdsignals import Contributions, NearestIndex, SignalClassifier, SignalRegressor, ThresholdScore

POOLED = {"pool": 12, "alpha": 0.05, "gamma": 0.5}


def show(name, *values):
    print(name, *(item for value in values for item in np.ravel(np.asarray(value, object))))


def read(name):
    return pandas.read_csv(Path(sys.argv[1], name))


payments, new, between = read("payments.csv"), read("new.csv"), read("between.csv")
frame, outcome = payments[["amount", "channel"]], payments.outcome
days = np.arange(len(frame))

compact = SignalClassifier("compact", centres=32).fit(frame, outcome)
with tempfile.TemporaryDirectory() as folder:
    compact.save(Path(folder, "saved"))
    opened = SignalClassifier.open(Path(folder, "saved"))
show("compact", opened.predict(new), opened.predict_proba(new).sum(axis=1).round(4), opened.chosen_settings()["mode"])
try:
    opened.add(new, ["fine", "fine"])
except NotImplementedError:
    show("refused")
doubled = SignalRegressor("compact", centres=32).fit(frame, 2 * frame.amount)
parts = doubled.contributions(new, value_index=0)
adds_up = np.allclose(parts.columns.sum(axis=1) + parts.base, doubled.predict(new), rtol=1e-3, atol=0.1)
show("parts", isinstance(parts, Contributions), parts.columns.shape, adds_up, parts.columns[0].argmax())

weighted = SignalClassifier("default", keep_rows=True, **POOLED).fit(frame, outcome, sample_weight=payments.times_seen)
show("weights", weighted.signals(between), weighted.decision_)
columns, base = weighted.contributions(between, positive="fraud")
show("reasons", np.allclose(columns.sum(axis=1) + base, weighted.signals(between)[:, 1], atol=1e-5))
show("added", weighted.add(between[:1], ["fine"], sample_weight=[3], groups=["c1"], times=[500]))
weighted.upsert(between[1:], ["fraud"], ids=[900], sample_weight=[2], groups=["c2"], times=[501])
show("signals", weighted.signals(between))
show("corrected", weighted.correct(new[1:], ["fraud"], ids=[901]), weighted.predict(new))

for goal in ({"threshold": 0.25}, {"recall": 0.8}, {"precision": 0.7}):
    ruled = SignalClassifier("default", calibrate=True, positive="fraud", **goal, **POOLED)
    rule = ruled.fit(frame, outcome, groups=payments.customer, times=days).decision_
    show("rule", isinstance(rule, ThresholdScore), rule._fields[:4], [getattr(rule, name) >= goal[name] for name in goal])

values = SignalRegressor("default", **POOLED)
values.fit(frame, np.sqrt(frame.amount), sample_weight=payments.times_seen, groups=payments.customer, times=days)
show("values", values.add(new[:1], [20], sample_weight=[2]), values.predict(between))
trend = SignalRegressor("auto", settings={"trend": True}).fit(frame, 2 * frame.amount)
show("trend", trend.chosen_settings()["trend"], abs(trend.predict(new) - 2 * new.amount) < 200)

numbered = frame.assign(row_id=5000 + days)
with warnings.catch_warnings(record=True) as given:
    warnings.simplefilter("always")
    SignalClassifier("auto").fit(numbered, outcome)
show("warned", any("row_id" in str(warning.message) for warning in given))
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    whole = SignalClassifier("auto", all_columns=True).fit(numbered, outcome)
show("all columns", whole.copy_row(3)[2])

gapped = np.array([[0.0, 1], [1, np.nan], [2, 5], [3, 4]])
show("gaps", SignalRegressor("default", **POOLED).fit(gapped, [1, 2, 3, 4]).predict([[1.5, np.nan]]))

points, places = read("points.csv").to_numpy(), read("places.csv").to_numpy()
show("dot", *NearestIndex(2, metric="dot").fit(points).kneighbors(places))
index = NearestIndex(2).fit(points)
show("within", *index.kneighbors(places, within=[3, 8, 15]), index.radius_neighbors(places, 99, within=[8])[1])

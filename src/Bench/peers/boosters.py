"""Fits CatBoost and LightGBM at their defaults, and prints as JSON their errors and those of some given answers.

Usage: boosters.py FOLDER FOLD NAME...; each NAME.npy holds the probabilities or the values for that fold's rows.
"""
import json
import sys
from typing import Any

import catboost
import lightgbm
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.metrics import log_loss, mean_squared_error, roc_auc_score

folder, fold, names = sys.argv[1], int(sys.argv[2]), sys.argv[3:]
folds, categories, targets = (np.load(f"{folder}/{name}.npy").ravel() for name in ("folds", "categories", "targets"))
table = pd.DataFrame(np.load(f"{folder}/rows.npy")).add_prefix("column")
coded = list(table.columns[categories == 1])
for column in coded:
    # A gap is a category of its own, as it is for us.
    table[column] = pd.Categorical(pd.factorize(table[column], use_na_sentinel=False)[0])
is_tested = folds == fold
has_classes = targets.dtype.kind != "f"


def answers_of(model: Any) -> NDArray[Any]:
    model.fit(table[~is_tested], targets[~is_tested])
    return np.asarray((model.predict_proba if has_classes else model.predict)(table[is_tested]))


def error_of(answers: NDArray[Any]) -> float:
    truth = targets[is_tested]
    if not has_classes:
        return float(mean_squared_error(truth, answers) ** 0.5)
    if answers.shape[1] == 2:
        return float(1 - roc_auc_score(truth, answers[:, 1]))
    return float(log_loss(truth, answers, labels=range(answers.shape[1])))


cat = catboost.CatBoostClassifier if has_classes else catboost.CatBoostRegressor
light = lightgbm.LGBMClassifier if has_classes else lightgbm.LGBMRegressor
given = {name: np.load(f"{folder}/{name}.npy") for name in names}
given["CatBoost"] = answers_of(cat(cat_features=coded, logging_level="Silent", allow_writing_files=False))
given["LightGBM"] = answers_of(light(verbosity=-1))
print(json.dumps({name: error_of(answers) for name, answers in given.items()}))

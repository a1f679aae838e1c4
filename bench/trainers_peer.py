"""Polars and a trainer on a `wide` CSV file. Prints the seconds that each step took, as JSON.

usage: xgboost|lightgbm ROUTE FILE ROUNDS    ROUTE is frame, numpy, or for XGBoost sampled
       xgboost|lightgbm library              prints the path of its library
"""
import importlib
import json
import sys
import time

import polars as pl

trainer = importlib.import_module(sys.argv[1])
is_xgboost = sys.argv[1] == "xgboost"
if sys.argv[2] == "library":
    print((trainer.core if is_xgboost else trainer.basic)._LIB._name)
    sys.exit()
route, path, rounds = sys.argv[2], sys.argv[3], int(sys.argv[4])

start = time.perf_counter()
with open(path, encoding="utf-8") as file:
    names = file.readline().strip().split(",")
# Polars is told every type and category, which rowfeed has to find out.
colours = pl.Enum(["red", "green", "blue", "amber", "grey", "teal", "plum", "rust"])
schema = {name: colours if name[0] == "c" else pl.Float32 for name in names}
schema["label"] = pl.Enum(["low", "mid", "high"])
table = pl.scan_csv(path, schema=schema).select(pl.all().to_physical().cast(pl.Float32)).collect(engine="streaming")
labels = table.drop_in_place("label").to_numpy()
if route != "frame":
    table = table.to_numpy(order="c" if is_xgboost else "fortran")
rows, predictors = table.shape
read = time.perf_counter()

if is_xgboost:
    options = {"feature_types": ["c" if name[0] == "c" else "q" for name in names[:-1]], "enable_categorical": True}
    if route == "sampled":
        options["ref"] = trainer.QuantileDMatrix(table[:: max(rows // 51_200, 1)], **options)
    matrix = trainer.QuantileDMatrix(table, label=labels, **options)
    params = {"tree_method": "hist", "objective": "multi:softprob", "num_class": 3}
else:
    params = {"objective": "multiclass", "num_class": 3, "force_col_wise": True, "deterministic": True, "verbosity": -1}
    categories = [index for index, name in enumerate(names) if name[0] == "c"]
    matrix = trainer.Dataset(table, label=labels, categorical_feature=categories, params=params).construct()
del table
built = time.perf_counter()
trainer.train(params, matrix, rounds)
steps = {"read": read - start, "bins": built - read, "rounds": time.perf_counter() - built}
print(json.dumps({"rows": rows, "predictors": predictors, **steps}))

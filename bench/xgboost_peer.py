"""pandas and XGBoost on a CSV file. Prints the seconds that each step took, as JSON. usage: FILE ROUNDS"""
import json
import sys
import time

import pandas as pd
import xgboost as xgb

start = time.perf_counter()
header = pd.read_csv(sys.argv[1], nrows=0).columns
frame = pd.read_csv(sys.argv[1], dtype={name: "category" for name in header if name[0] == "c" or name == "label"})
labels = frame.pop("label").cat.codes
read = time.perf_counter()
matrix = xgb.QuantileDMatrix(frame, label=labels, enable_categorical=True)
built = time.perf_counter()
xgb.train({"tree_method": "hist", "objective": "multi:softprob", "num_class": 3}, matrix, int(sys.argv[2]))
steps = {"read": read - start, "matrix": built - read, "rounds": time.perf_counter() - built}
print(json.dumps({"rows": matrix.num_row(), "predictors": matrix.num_col(), **steps}))

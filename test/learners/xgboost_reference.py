"""Python XGBoost's predictions for the job on standard input: from its own training, and from rowfeed's exports."""
import json
import sys

import numpy as np
import xgboost as xgb

job = json.load(sys.stdin)
train, test = (np.array(job[name], dtype=np.float32) for name in ("train", "test"))
matrix = xgb.QuantileDMatrix(
    train, label=job["labels"], weight=job["weights"], feature_types=job["types"], enable_categorical=True,
    max_bin=job["params"].get("max_bin", 256),
)
boosters = [xgb.train({"tree_method": "hist", **job["params"]}, matrix, job["rounds"])]
boosters += [xgb.Booster(model_file=path) for path in job["exports"]]
json.dump([booster.inplace_predict(test).ravel().tolist() for booster in boosters], sys.stdout)

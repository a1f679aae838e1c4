"""XGBoost's own distributed training, on the dense shards that rowfeed writes. It needs XGBoost 2.1 or later."""
import argparse
import json

import numpy as np
import xgboost as xgb
from xgboost.tracker import RabitTracker


def run_tracker(args):
    tracker = RabitTracker(n_workers=args.workers, host_ip=args.host, port=args.port)
    tracker.start()
    print(tracker.worker_args()["dmlc_tracker_port"], flush=True)
    tracker.wait_for()


def read_shard(path, schema):
    """A shard's rows that have a target, as a quantile matrix; and the objective that suits the target."""
    columns = schema["columns"]
    names = [column["name"] for column in columns]
    target, weight = schema["target"], schema.get("weight")
    rows = np.fromfile(path, dtype="<f4").reshape(-1, len(columns))
    rows = rows[~np.isnan(rows[:, names.index(target)])]
    predictors = [
        index
        for index, column in enumerate(columns)
        if column["name"] not in (target, weight) and column["type"] not in ("text", "ignore")
    ]
    matrix = xgb.QuantileDMatrix(
        rows[:, predictors],
        label=rows[:, names.index(target)],
        weight=None if weight is None else rows[:, names.index(weight)],
        feature_types=["c" if columns[index]["type"] == "category" else "q" for index in predictors],
        enable_categorical=True,
    )
    # The classes come from the shared schema, because one shard may lack some of them.
    goal = columns[names.index(target)]
    if goal["type"] == "number":
        return matrix, {"objective": "reg:squarederror"}
    return matrix, {"objective": "multi:softprob", "num_class": len(goal.get("levels", [False, True]))}


def run_worker(args):
    with open(args.schema, encoding="utf-8") as file:
        schema = json.load(file)
    with xgb.collective.CommunicatorContext(dmlc_tracker_uri=args.host, dmlc_tracker_port=args.port):
        matrix, objective = read_shard(args.shard, schema)
        booster = xgb.train({"tree_method": "hist", **objective}, matrix, args.rounds)
        if xgb.collective.get_rank() == 0:
            booster.save_model(args.output)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    roles = parser.add_subparsers(required=True)
    tracker = roles.add_parser("tracker", help="start once; prints its port")
    tracker.add_argument("--host", required=True, help="the address to listen on")
    tracker.add_argument("--port", type=int, default=0)
    tracker.add_argument("--workers", type=int, required=True)
    tracker.set_defaults(run=run_tracker)
    worker = roles.add_parser("worker", help="start once for each shard")
    worker.add_argument("--host", required=True, help="the tracker's address")
    worker.add_argument("--port", type=int, required=True)
    worker.add_argument("--schema", required=True)
    worker.add_argument("--rounds", type=int, default=20)
    worker.add_argument("--output", required=True, help="where one of the workers saves the model")
    worker.add_argument("shard")
    worker.set_defaults(run=run_worker)
    args = parser.parse_args()
    if tuple(int(part) for part in xgb.__version__.split(".")[:2]) < (2, 1):
        parser.error(f"this needs XGBoost 2.1 or later, but Python has {xgb.__version__}: pip install --upgrade xgboost")
    args.run(args)


if __name__ == "__main__":
    main()

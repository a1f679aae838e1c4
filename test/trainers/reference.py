"""A trainer's predictions for the job on standard input: from its own training, and from each of rowfeed's exports.

It reads the tables itself. From rowfeed it takes only the order of the features, levels and classes, and for LIBLINEAR
each feature's centre and scale.
"""
import csv
import ctypes
import json
import sys

import numpy as np

job = json.load(sys.stdin)
features, classes, params = job["features"], job["classes"], job["params"]


def read(path):
    """Each column by name, as doubles. A category is its index in the levels."""
    if not path.endswith(".csv"):
        return dict(zip(job["columns"], np.fromfile(path).reshape(len(job["columns"]), -1)))
    with open(path, encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(file)

    def column(name, cells):
        if name not in job["levels"]:
            return np.array([float(cell or "nan") for cell in cells])
        codes = {level: code for code, level in enumerate(job["levels"][name])}
        return np.array([codes.get(cell, codes.get(cell.lower(), np.nan)) for cell in cells])

    return {name: column(name, cells) for name, cells in zip(names, zip(*rows)) if name in job["columns"]}


train, test = read(job["train"]), read(job["test"])
labels, weights = train[job["target"]], train.get(job.get("weight"))


def matrix(table):
    return np.column_stack([table[name] for name in features])


def with_xgboost():
    import xgboost as xgb

    objective = {0: "reg:squarederror", 2: "binary:logistic"}.get(classes, "multi:softprob")
    settings = {"tree_method": "hist", "objective": objective, **({"num_class": classes} if classes > 2 else {}), **params}
    types = ["c" if name in job["categories"] else "q" for name in features]
    data = xgb.QuantileDMatrix(
        matrix(train).astype(np.float32), label=labels, weight=weights, feature_types=types, enable_categorical=True,
        max_bin=params.get("max_bin", 256),
    )
    boosters = [xgb.train(settings, data, job["rounds"])] + [xgb.Booster(model_file=path) for path in job["exports"]]
    return xgb.__version__, [booster.inplace_predict(matrix(test).astype(np.float32)) for booster in boosters]


def with_lightgbm():
    import lightgbm as lgb

    objective = {0: "regression", 2: "binary"}.get(classes, "multiclass")
    settings = {
        "objective": objective, "num_class": classes if classes > 2 else 1, "verbosity": -1, "deterministic": True,
        "force_col_wise": True, **params,
    }
    categories = [index for index, name in enumerate(features) if name in job["categories"]]
    data = lgb.Dataset(matrix(train), label=labels, weight=weights, categorical_feature=categories, params=settings)
    boosters = [lgb.train(settings, data, job["rounds"])] + [lgb.Booster(model_file=path) for path in job["exports"]]
    return lgb.__version__, [booster.predict(matrix(test)) for booster in boosters]


def with_liblinear():
    try:
        from liblinear import liblinearutil as linear
    except ImportError:
        import liblinearutil as linear

    def encoded(table):
        def values(feature):
            cells = table[feature["column"]].astype(np.float32).astype(np.float64)
            if feature["kind"] == "level":
                return cells == job["levels"][feature["column"]].index(feature["level"])
            if feature["kind"] == "missing":
                return np.isnan(cells)
            return np.nan_to_num((cells - feature["center"]) / feature["scale"])

        rows = np.column_stack([values(feature) for feature in features]).astype(np.float64).tolist()
        return [{index + 1: value for index, value in enumerate(row) if value != 0} for row in rows]

    def predict(model, offset):
        rows = encoded(test)
        has_shares = model.is_probability_model()
        chosen, _, values = linear.predict([0] * len(rows), rows, model, "-q -b 1" if has_shares else "-q")
        if not has_shares:
            return np.array(chosen) + offset
        shares = np.zeros((len(rows), classes))
        shares[:, model.get_labels()] = values
        return shares[:, 1] if classes == 2 else shares

    offset = 0 if classes else sum(labels.tolist()) / len(labels)
    ctypes.CDLL(None).srand(1)
    model = linear.train((labels - offset).tolist(), encoded(train), "-q -B 1 -p 0 -s {solver} -e {epsilon}".format(**params))
    version = ctypes.c_int.in_dll(linear.liblinear, "liblinear_version").value
    return f"{version / 100:.2f}", [predict(model, offset)] + [predict(linear.load_model(path), 0) for path in job["exports"]]


version, results = {"xgboost": with_xgboost, "lightgbm": with_lightgbm, "liblinear": with_liblinear}[job["learner"]]()
json.dump({"version": version, "results": [result.ravel().tolist() for result in results]}, sys.stdout)

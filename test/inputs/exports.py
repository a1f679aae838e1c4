"""Writes one table of nested and partitioned data as several producers do. Usage: exports.py FOLDER"""
import sys

import duckdb
import polars
import pyarrow
import pyarrow.dataset
import pyarrow.feather
import pyarrow.parquet

folder = sys.argv[1]
nested = pyarrow.table({
    "a": [None, {"b": 1, "c": {"d": "x"}}, {"b": 2, "c": None}],
    "v": pyarrow.array([None, [0.5, None], [2, 3]], pyarrow.list_(pyarrow.float32())),
    "tags": [[], ["p"], ["p", "q"]],
    "y": [0, 1, 2],
})
pyarrow.parquet.write_table(nested, f"{folder}/nested.parquet", row_group_size=1)
pyarrow.feather.write_feather(nested, f"{folder}/nested.arrow", compression="uncompressed")
polars.from_arrow(nested).write_ndjson(f"{folder}/nested.jsonl")

table = pyarrow.table({"x": [1, 2, 3], "year": [2024, 2025, None], "city": ["São/Paulo=100% a+b", None, "Oslo"]})
pyarrow.dataset.write_dataset(table, f"{folder}/pyarrow", format="parquet", partitioning=["year", "city"], partitioning_flavor="hive")
polars.from_arrow(table).write_parquet(f"{folder}/polars", partition_by=["year", "city"])
for kind in ["parquet", "csv", "json"]:
    duckdb.sql(f"COPY (FROM \"table\") TO '{folder}/duckdb-{kind}' (FORMAT {kind}, PARTITION_BY (year, city))")

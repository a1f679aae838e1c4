"""Writes Parquet and Arrow files with pyarrow, pandas, Polars and DuckDB into the folder named."""

import os
import random
import sys
from decimal import Decimal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 400
WORDS = ["red", "Köln", "東京", "", " padded ", "a,b", 'say "hi"', "a text that is longer than twelve bytes", "NA"]
rng = random.Random(12)
os.chdir(sys.argv[1])


def column(kind, make, nulls=0.15):
    return pa.array([None if rng.random() < nulls else make() for _ in range(ROWS)], kind)


def between(low, high):
    """The ends often, and any size in between."""
    return lambda: rng.choice([low, high, rng.randint(low, high), rng.randint(low, high) >> rng.randrange(64)])


def decimals(precision, scale):
    digits = between(1 - 10**precision, 10**precision - 1)
    return lambda: Decimal(f"{digits()}e{-scale}")


def several(make):
    return lambda: [None if rng.random() < 0.1 else make() for _ in range(rng.randrange(4))]


def word():
    return rng.choice(WORDS)


def ticks(unit):
    per_second = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}[unit]
    return between(-2 * 10**9 * per_second, 4 * 10**9 * per_second)


UNITS = ["s", "ms", "us", "ns"]
BITS = [8, 16, 32, 64]
flat = {
    **{f"i{bits}": column(f"int{bits}", between(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)) for bits in BITS},
    **{f"u{bits}": column(f"uint{bits}", between(0, 2**bits - 1)) for bits in BITS},
    "count": column("int64", between(-(10**9), 10**9), nulls=0),
    "f32": column("float32", lambda: rng.uniform(-9, 9)),
    "f64": column("float64", lambda: rng.choice([rng.random(), 1e300, 5e-324, float("nan")])),
    "flag": column("bool", lambda: rng.random() < 0.5),
    "word": column("string", word),
    "id": column("string", lambda: f"id-{rng.getrandbits(64):x}", nulls=0.01),
    "numeral": column("string", lambda: str(rng.randrange(50) / 4)),
    "bytes": column("binary", lambda: rng.choice([b"ok", b"\xff\x00", "é".encode()])),
    "day": column("date32", between(-20000, 40000)),
    "clock": column(pa.time64("us"), between(0, 86_399_999_999)),
    **{f"d{p}": column(pa.decimal128(p, s), decimals(p, s)) for p, s in [(5, 2), (18, 4), (20, 0), (38, 18)]},
    **{f"at_{unit}": column(pa.timestamp(unit, "UTC"), ticks(unit)) for unit in UNITS},
    **{f"local_{unit}": column(pa.timestamp(unit), ticks(unit)) for unit in UNITS},
}
durations = {f"span_{unit}": column(pa.duration(unit), ticks(unit)) for unit in UNITS}
point = pa.struct([("price", pa.decimal128(20, 2)), ("at", pa.timestamp("us", "UTC")), ("tags", pa.list_(pa.string()))])
nested = {
    "longs": column(pa.list_(pa.uint64()), several(between(0, 2**64 - 1))),
    "addresses": column(pa.list_(pa.uint32()), several(between(0, 2**32 - 1))),
    "days": column(pa.list_(pa.list_(pa.date32())), several(several(between(-9, 20000)))),
    "point": column(point, lambda: {"price": decimals(20, 2)(), "at": ticks("us")(), "tags": several(word)()}),
    "vector": column(pa.list_(pa.float32(), 3), lambda: [rng.random() for _ in range(3)], nulls=0),
}
rare = {
    "half": column("float32", lambda: rng.uniform(-9, 9)).cast(pa.float16()),
    "fixed": column(pa.binary(2), lambda: rng.choice([b"ok", b"\xff\x00"])),
    "large": column(pa.large_string(), word),
    "coded": column("string", word).dictionary_encode(),
    "d60": column(pa.decimal256(60, 10), decimals(60, 10)),
    "clock_ms": column(pa.time32("ms"), between(0, 86_399_999)),
    "nothing": pa.nulls(ROWS),
    "spans": column(pa.list_(pa.duration("ms")), several(ticks("ms"))),
    "scores": column(pa.map_(pa.string(), pa.int64()), lambda: [(key, between(0, 2**62)()) for key in "ab"]),
}
common = pa.table({**flat, **durations, **nested})
everything = pa.table({**flat, **durations, **nested, **rare})


def write_pyarrow():
    for codec in ["none", "snappy", "gzip", "brotli", "lz4", "zstd"]:
        for version in ["1.0", "2.0"]:
            pq.write_table(
                everything,
                f"pyarrow-{codec}-{version}.parquet",
                compression=codec,
                data_page_version=version,
                use_dictionary=codec not in ["none", "lz4"],
                dictionary_pagesize_limit=600,
                data_page_size=500,
                write_batch_size=70,
                row_group_size=250,
                write_page_checksum=True,
                store_decimal_as_integer=version == "2.0",
            )
    integers = [name for name, values in flat.items() if pa.types.is_integer(values.type)] + ["day", "at_ns"]
    encodings = {
        "delta": {**dict.fromkeys(integers, "DELTA_BINARY_PACKED"), "id": "DELTA_LENGTH_BYTE_ARRAY", "flag": "RLE"},
        "prefix": dict.fromkeys(["id", "word", "d38", "fixed"], "DELTA_BYTE_ARRAY"),
        "split": dict.fromkeys([*integers, "f32", "f64", "d38", "half", "fixed"], "BYTE_STREAM_SPLIT"),
    }
    for name, encoding in encodings.items():
        pq.write_table(everything, f"pyarrow-{name}.parquet", use_dictionary=False, column_encoding=encoding)
    pq.write_table(pa.table(flat), "pyarrow-int96.parquet", use_deprecated_int96_timestamps=True)
    required = pa.schema([pa.field("count", "int64", nullable=False)])
    pq.write_table(pa.table({"count": flat["count"]}, required), "pyarrow-required.parquet")

    only_arrow = {
        "view": column(pa.string_view(), word),
        "day64": flat["day"].cast(pa.date64()),
        "coded_days": flat["day"].dictionary_encode(),
        "runs": pa.RunEndEncodedArray.from_arrays([100, ROWS], pa.array([1500, None], pa.duration("ms"))),
    }
    table = pa.table({**dict(zip(everything.column_names, everything.columns)), **only_arrow})
    for codec in [None, "lz4", "zstd"]:
        for suffix, new in [("arrow", pa.ipc.new_file), ("arrows", pa.ipc.new_stream)]:
            with new(f"pyarrow-{codec}.{suffix}", table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as out:
                out.write_table(table, max_chunksize=177 if suffix == "arrows" else None)

    parts = [([None, None], []), ([0, 1], ["a", "b"]), ([2, 0], ["a", "b", "c"]), ([0, None], ["z"])]
    batches = [
        pa.record_batch({"word": pa.DictionaryArray.from_arrays(pa.array(codes, "int8"), pa.array(words, "string"))})
        for codes, words in parts
    ]
    options = pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)
    with pa.ipc.new_stream("pyarrow-dictionaries.arrows", batches[0].schema, options=options) as out:
        for batch in batches:
            out.write_batch(batch)


def write_pandas():
    frame = pa.table({**flat, **durations}).to_pandas()
    frame.to_parquet("pandas.parquet")
    frame.to_feather("pandas.feather")
    sizes = pd.Categorical(["small", "large", "medium"] * 2, ["small", "medium", "large"], ordered=True)
    frame = pd.DataFrame({"size": sizes, "colour": pd.Categorical(list("rgbrgb"))})
    frame.to_parquet("ordered-pandas.parquet")
    frame.to_feather("ordered-pandas.feather")


def write_polars():
    frame = pl.from_arrow(common).with_columns(pl.col("word").cast(pl.Categorical).alias("coded"))
    for codec in ["zstd", "snappy", "lz4", "uncompressed"]:
        frame.write_parquet(f"polars-{codec}.parquet", compression=codec, row_group_size=300)
    for codec in ["zstd", "lz4", "uncompressed"]:
        frame.write_ipc(f"polars-{codec}.arrow", compression=codec)
    frame.write_ipc_stream("polars.arrows")


def write_duckdb():
    database = duckdb.connect()
    database.register("source", pa.table({**flat, **nested}))
    rows = "SELECT *, md5(id)::UUID AS key, (3232235520 + row_number() OVER ())::UINTEGER AS address FROM source"
    for version in ["V1", "V2"]:
        for codec in ["snappy", "zstd"]:
            options = f"PARQUET_VERSION {version}, COMPRESSION {codec}"
            database.execute(f"COPY ({rows}) TO 'duckdb-{version}-{codec}.parquet' ({options})")
    database.execute("COPY (SELECT 1 AS n, INTERVAL 3 DAY AS wait, [INTERVAL 1 DAY] AS waits) TO 'interval.parquet'")


write_pyarrow()
write_pandas()
write_polars()
write_duckdb()

#!/usr/bin/env python3
"""Times the tool's readers on made-up data. It needs numpy, pandas and pyarrow.

Usage: reading-speed.py TOOL..., where TOOL is the command that starts the tool, such as simdsignals.
"""
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

QUERIES = 1_000_000
TRAINING_ROWS = 5_000
EMBEDDINGS = (10_000, 1_536)
REPEATS = 3


def make_files(folder: Path) -> None:
    import numpy as np
    import pandas as pd

    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(QUERIES, 12)).round(4)).add_prefix("x")
    table["count"] = random.integers(0, 50, QUERIES)
    table["town"] = random.choice([f"town {i}" for i in range(20)], QUERIES)
    table["member"] = random.choice(["yes", "no"], QUERIES)
    table["day"] = np.datetime64("2030-01-01") + random.integers(0, 700, QUERIES)
    table.to_csv(folder / "queries.csv", index=False)
    table["label"] = np.where(table.x0 * table.x1 + table.x2 > 0, "late", "repaid")
    table.head(TRAINING_ROWS).to_csv(folder / "training.csv", index=False)

    vectors = random.normal(size=EMBEDDINGS).astype(np.float32)
    labels = random.integers(0, 10, len(vectors))
    np.savez(folder / "embeddings.npz", X=vectors, y=labels)
    pd.DataFrame({"embedding": list(vectors), "label": labels}).to_parquet(folder / "embeddings.parquet")


def measure(*words: object) -> tuple[float, float, float]:
    """The seconds, the processor's seconds and the peak megabytes of one run."""
    start = time.perf_counter()
    command = sys.argv[1:] + [str(word) for word in words]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as tool:
        _, status, usage = os.wait4(tool.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def report(title: str, rows: int, *words: object) -> None:
    seconds, processor, megabytes = min(measure(*words) for _ in range(REPEATS))
    print(f"| {title} | {seconds:.2f} s | {processor:.2f} s | {rows / seconds:,.0f} | {megabytes:.0f} MB |")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as name:
        # A child's peak memory starts from its parent's, so the data is made in another process.
        folder = Path(name)
        maker = multiprocessing.Process(target=make_files, args=(folder,))
        maker.start()
        maker.join()
        model = folder / "model.signals"
        measure("fit", folder / "training.csv", "--preset", "compact", "-o", model)
        print("| command | time | processor's time | rows a second | peak memory |\n| --- | --- | --- | --- | --- |")
        report("predict, 16 columns of CSV", QUERIES, "predict", model, folder / "queries.csv")
        report("the same, with --probabilities", QUERIES, "predict", model, folder / "queries.csv", "--probabilities")
        for ending in ("npz", "parquet"):
            report(f"fit, embeddings as {ending}", EMBEDDINGS[0], "fit", folder / f"embeddings.{ending}", "-o", model)


if __name__ == "__main__":
    main()

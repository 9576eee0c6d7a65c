"""Finds the exact matches between two FASTA files, and writes a table and a dot plot.

It needs pandas and matplotlib. From the repository's root:

    python python/examples/dotplot.py examples/data/strains.fa examples/data/strains.fa
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
import tausync
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure


def draw(table: pd.DataFrame, reference: tausync.Sequences, query: tausync.Sequences) -> Figure:
    """Draw each match as a line. The records of a file lie end to end along its axis."""
    x_borders, y_borders = (np.cumsum([0, *side.lengths]) for side in (reference, query))
    figure = Figure(figsize=(7, 7), layout="constrained")
    axes = figure.subplots()
    for strand, colour, label in [(1, "tab:blue", "forward"), (-1, "tab:orange", "reverse")]:
        rows = table[table["strand"] == strand]
        x = x_borders[rows["reference_record"]] + rows["reference_start"].to_numpy()
        y = y_borders[rows["query_record"]] + rows["query_start"].to_numpy()
        length = rows["length"].to_numpy()
        # A reverse match runs down the query while it runs up the reference.
        first, last = (y, y + length)[::strand]
        lines = np.stack([x, first, x + length, last], axis=1).reshape(-1, 2, 2)
        axes.add_collection(
            LineCollection(list(lines), color=colour, label=label, capstyle="round")
        )
    axes.vlines(x_borders, 0, y_borders[-1], color="0.8", linewidth=0.5)
    axes.hlines(y_borders, 0, x_borders[-1], color="0.8", linewidth=0.5)
    axes.margins(0)
    axes.legend(loc="upper left")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description="Match two FASTA files, on both strands.")
    parser.add_argument("reference", type=Path)
    parser.add_argument("query", type=Path)
    parser.add_argument("--min-len", type=int, default=50, help="the least length of a match")
    parser.add_argument("--table", type=Path, default="matches.tsv")
    parser.add_argument("--plot", type=Path, default="matches.png")
    args = parser.parse_args()

    try:
        reference = tausync.read_sequences(args.reference).read()
        query = tausync.read_sequences(args.query).read()
        table = pd.DataFrame(tausync.matches(reference, query, args.min_len, both_strands=True))
    except (OSError, ValueError) as error:
        parser.error(str(error))

    figure = draw(table, reference, query)
    figure.axes[0].set(xlabel=args.reference.name, ylabel=args.query.name)
    figure.savefig(args.plot, dpi=150)
    table["reference_record"] = [reference.names[number] for number in table["reference_record"]]
    table["query_record"] = [query.names[number] for number in table["query_record"]]
    table.to_csv(args.table, sep="\t", index=False)
    print(f"{len(table)} matches: see {args.table} and {args.plot}")


if __name__ == "__main__":
    main()

"""Places reads on a genome by their exact matches, and prints where each starts.

From the repository's root:

    python python/examples/place_reads.py examples/data/strains.fa examples/data/strains.fa
"""

import argparse

import numpy as np
import tausync

# Matches vote together if they put a read's start within the same so many bases.
BAND = 64


def main() -> None:
    parser = argparse.ArgumentParser(description="Print each read's record, start and strand.")
    parser.add_argument("genome")
    parser.add_argument("reads")
    parser.add_argument("--min-len", type=int, default=15, help="the least length of a match")
    args = parser.parse_args()

    genome = tausync.read_sequences(args.genome).read()
    reference = tausync.Reference(genome, args.min_len)
    for reads in tausync.read_sequences(args.reads).batches():
        rows = reference.matches(reads, both_strands=True)
        read, strand, length = rows["query_record"], rows["strand"], rows["length"]
        # A reverse match lies as far from the read's end as from the start of the read's place.
        before = rows["query_start"]
        lead = np.where(strand > 0, before, reads.lengths[read] - before - length)
        start = rows["reference_start"] - lead

        # Each place gets the lengths of its matches as votes, and a read takes its best place.
        places = np.stack([read, rows["reference_record"], strand, start // BAND], axis=1)
        _, first, place = np.unique(places, axis=0, return_index=True, return_inverse=True)
        ranked = first[np.lexsort((-np.bincount(place.ravel(), length), read[first]))]
        for row in ranked[np.unique(read[ranked], return_index=True)[1]]:
            record, sign = (genome.names[rows["reference_record"][row]], "-+"[int(strand[row] > 0)])
            print(reads.names[read[row]], record, max(start[row], 0), sign, sep="\t")


if __name__ == "__main__":
    main()

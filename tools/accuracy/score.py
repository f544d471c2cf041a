"""Scores a roomwalk executable against simulated rooms, whose truth is known."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from acoustics import Shoebox
from product import Product
from trials import ALL


def main() -> None:
    trials = {trial.__name__: trial for trial in ALL}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roomwalk")
    parser.add_argument("--method", choices=("refined", "paper"), default="refined")
    parser.add_argument("--seed", type=int, default=0, help="picks the rooms")
    parser.add_argument("--rooms", type=int, default=12)
    parser.add_argument("--only", nargs="+", choices=trials)
    args = parser.parse_args()
    rooms = [Shoebox.random(args.seed + 100 * (index + 1)) for index in range(args.rooms)]
    with tempfile.TemporaryDirectory() as scratch:
        product = Product(args.roomwalk, args.method, Path(scratch))
        for name in args.only or trials:
            results = list(trials[name](product, rooms))
            for metric in results[0]:
                mean = np.mean([result[metric] for result in results])
                print(f"{name + '.' + metric:28}{mean:8.3f}", flush=True)


if __name__ == "__main__":
    main()

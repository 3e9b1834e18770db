#!/usr/bin/env python3
"""Prints a CVRP: stops at random on a square with the depot in its middle, and about twenty to a vehicle."""

import argparse
import math
import random


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stops", type=int)
    stops, rng = parser.parse_args().stops, random.Random(1)
    side, nodes = 100 * math.isqrt(stops), range(2, stops + 2)
    print(f"NAME : random-{stops}\nTYPE : CVRP\nDIMENSION : {stops + 1}\nCAPACITY : 100\nEDGE_WEIGHT_TYPE : EUC_2D")
    print(f"NODE_COORD_SECTION\n1 {side // 2} {side // 2}")
    print("\n".join(f"{node} {rng.randint(0, side)} {rng.randint(0, side)}" for node in nodes))
    print("DEMAND_SECTION\n1 0")
    print("\n".join(f"{node} {rng.randint(1, 9)}" for node in nodes))
    print("DEPOT_SECTION\n1\n-1\nEOF")


if __name__ == "__main__":
    main()

"""Compile the kernels on two cores, once, so that no test waits for them: `python -m tests.warm_up`."""

import importlib
from concurrent.futures import ProcessPoolExecutor

ENGINES = ("packing", "doors", "network")


def warm_up(engine):
    importlib.import_module(f"crossdock.{engine}").warm_up()


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(warm_up, ENGINES))

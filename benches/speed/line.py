"""A serial line in SimPy: one process for each station, joined by stores.

Usage: line.py ITEMS TIME...   Prints the seconds that the run took, then each finish time.
"""

import sys
import time

import simpy


def station(env, duration, items, inbox, outbox, finishes):
    for item in range(items):
        if inbox is not None:
            yield inbox.get()
        yield env.timeout(duration)
        if outbox is None:
            finishes.append(env.now)
        else:
            outbox.put(item)


def main():
    items, *durations = map(int, sys.argv[1:])
    env, finishes = simpy.Environment(), []
    stores = [None, *(simpy.Store(env) for _ in durations[1:]), None]
    for duration, inbox, outbox in zip(durations, stores, stores[1:]):
        env.process(station(env, duration, items, inbox, outbox, finishes))
    began = time.perf_counter()
    env.run()
    print(time.perf_counter() - began, *finishes, sep="\n")


main()

"""A serial line in SimPy: one process for each machine, joined by stores.

Usage: line.py ITEMS BUFFER|none MACHINES fixed|random TIME...
Prints the seconds that the run took, then each finish time. Random times are exponential.
"""

import random
import sys
import time

import simpy


def machine(env, duration, is_random, items, inbox, outbox, finishes):
    for item in range(items):
        if inbox is not None:
            yield inbox.get()
        yield env.timeout(random.expovariate(1 / duration) if is_random else duration)
        if outbox is None:
            finishes.append(env.now)
        elif outbox.capacity == float("inf"):
            outbox.put(item)
        else:
            yield outbox.put(item)


def main():
    items, buffer, machines, times, *durations = sys.argv[1:]
    random.seed(1)
    env, finishes, room = simpy.Environment(), [], float("inf") if buffer == "none" else int(buffer)
    stores = [None, *(simpy.Store(env, room) for _ in durations[1:]), None]
    for duration, inbox, outbox in zip(durations, stores, stores[1:]):
        for _ in range(int(machines)):
            share = int(items) // int(machines)
            env.process(machine(env, int(duration), times == "random", share, inbox, outbox, finishes))
    began = time.perf_counter()
    env.run()
    print(time.perf_counter() - began, *finishes, sep="\n")


main()

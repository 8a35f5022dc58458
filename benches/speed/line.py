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
            # There is always room, and waiting for the event would only slow SimPy down.
            outbox.put(item)
        else:
            yield outbox.put(item)


def main():
    items, buffer, machines, kind_of_times, *durations = sys.argv[1:]
    is_random = kind_of_times == "random"
    capacity = float("inf") if buffer == "none" else int(buffer)
    items_for_each_machine = int(items) // int(machines)

    random.seed(1)
    env = simpy.Environment()
    finishes = []
    # The first station has no inbox, and the last has no outbox.
    stores = [None, *(simpy.Store(env, capacity) for _ in durations[1:]), None]
    for duration, inbox, outbox in zip(durations, stores, stores[1:]):
        for _ in range(int(machines)):
            env.process(machine(env, int(duration), is_random, items_for_each_machine, inbox, outbox, finishes))

    start = time.perf_counter()
    env.run()
    print(time.perf_counter() - start, *finishes, sep="\n")


main()

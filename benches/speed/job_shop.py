"""Law's job shop in SimPy: one process for each job, and a resource for each group of machines.

Usage: job_shop.py JOBS
Prints the seconds that the run took, the operations that it did, and the load of each group.
"""

import random
import sys
import time

import simpy

MACHINES = [3, 2, 4, 3, 1]
SHARES = [0.3, 0.5, 0.2]
# Each step is a group of machines, counted from 0, and its mean time.
ROUTES = [
    [(2, 0.5), (0, 0.6), (1, 0.85), (4, 0.5)],
    [(3, 1.1), (0, 0.8), (2, 0.75)],
    [(1, 1.2), (4, 0.25), (0, 0.7), (3, 0.9), (2, 1.0)],
]


class Shop:
    def __init__(self):
        self.env = simpy.Environment()
        self.groups = [simpy.Resource(self.env, count) for count in MACHINES]
        self.work = [0.0] * len(MACHINES)
        self.operations = 0

    def job(self, route):
        for group, mean in route:
            with self.groups[group].request() as machine:
                yield machine
                duration = random.gammavariate(2, mean / 2)
                yield self.env.timeout(duration)
            self.work[group] += duration
            self.operations += 1

    def arrivals(self, jobs):
        for _ in range(jobs):
            yield self.env.timeout(random.expovariate(4))
            self.env.process(self.job(random.choices(ROUTES, SHARES)[0]))


def main():
    random.seed(1)
    shop = Shop()
    shop.env.process(shop.arrivals(int(sys.argv[1])))
    start = time.perf_counter()
    shop.env.run()
    loads = [work / count / shop.env.now for work, count in zip(shop.work, MACHINES)]
    print(time.perf_counter() - start, shop.operations, *loads)


main()

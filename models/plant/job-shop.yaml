# The job shop of Law's Simulation Modeling and Analysis: three kinds of job, each with its own route through five
# groups of machines. Every time is an Erlang distribution with two phases.
name: Job shop
description: It teaches shared machines and routes, and how long jobs wait when a group of machines is 99% loaded.
unit: h
resources: { group1: 3, group2: 2, group3: 4, group4: 3, group5: 1 }
nodes:
  jobs:
    type: arrivals
    every: { dist: exponential, mean: 0.25 }
    mix: { a: 30%, b: 50%, c: 20% }
    send: { a: a1, b: b1, c: c1 }
  a1: { at: group3, time: { dist: gamma, mean: 0.5, sd: 0.35355 }, send: a2 }
  a2: { at: group1, time: { dist: gamma, mean: 0.6, sd: 0.42426 }, send: a3 }
  a3: { at: group2, time: { dist: gamma, mean: 0.85, sd: 0.60104 }, send: a4 }
  a4: { at: group5, time: { dist: gamma, mean: 0.5, sd: 0.35355 }, send: done }
  b1: { at: group4, time: { dist: gamma, mean: 1.1, sd: 0.77782 }, send: b2 }
  b2: { at: group1, time: { dist: gamma, mean: 0.8, sd: 0.56569 }, send: b3 }
  b3: { at: group3, time: { dist: gamma, mean: 0.75, sd: 0.53033 }, send: done }
  c1: { at: group2, time: { dist: gamma, mean: 1.2, sd: 0.84853 }, send: c2 }
  c2: { at: group5, time: { dist: gamma, mean: 0.25, sd: 0.17678 }, send: c3 }
  c3: { at: group1, time: { dist: gamma, mean: 0.7, sd: 0.49497 }, send: c4 }
  c4: { at: group4, time: { dist: gamma, mean: 0.9, sd: 0.6364 }, send: c5 }
  c5: { at: group3, time: { dist: gamma, mean: 1, sd: 0.70711 }, send: done }
  done: { time: 0 }

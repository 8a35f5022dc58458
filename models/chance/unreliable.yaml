version: 1
name: Unreliable line
description: The drill is the slowest station, but the press breaks down and so matters more. Press ~ to see it happen.
unit: min
nodes:
  saw:   { time: 3.5 }
  press: { time: 3.6, after: saw, buffer: 2, mtbf: 45, mttr: 10 }
  drill: { time: 3.8, after: press, buffer: 2 }
  pack:  { time: 3, after: drill, buffer: 2, mtbf: 4 h, mttr: 8 }

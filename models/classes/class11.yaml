name: "Class 11: both"
description: A warm-up makes a transient, and batches of three make the interval oscillate after it.
nodes:
  cut:   { time: 9 }
  parts: { type: mul, q: 3, after: cut }
  paint: { time: 2, first: 16, after: parts }

name: "Class 00: linear"
description: One constant interval from the first item on.
nodes:
  cut:  { time: 2 }
  weld: { time: 5, after: cut }
  pack: { time: 1, after: weld }

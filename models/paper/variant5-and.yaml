name: "Variant 5: and"
description: One input starts late and the other is slow, so their lines cross. The paper takes the later start and the longer interval.
nodes:
  slow: { time: 3 }
  late: { time: 1, first: 20 }
  join: { type: and, after: [slow, late] }

name: "Variant 4: get"
description: Parts go left and right in turn. Both lanes stay linear.
nodes:
  feed:  { time: 2 }
  left:  { type: get, lane: even, after: feed }
  right: { type: get, lane: odd, after: feed }
  pair:  { type: and, after: [left, right] }

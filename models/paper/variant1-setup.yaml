name: "Variant 1: set-up"
description: A fast station with a set-up catches up with its feed. The paper slows it to the feed.
nodes:
  feed:  { time: 3 }
  press: { time: 2, first: 10, after: feed }

Creator "igraph version 0.10.17 Wed Dec 23 19:21:20 2026"
Version 1
graph
[
  directed 0
  node
  [
    id 0
    name "ash"
    distance 0
    big 1
  ]
  node
  [
    id 1
    name "elm"
    big 0
  ]
  node
  [
    id 2
    name "Zoë &amp; &quot;Co&quot;"
    distance -Inf
    big 1
  ]
  node
  [
    id 3
    name "oak"
    distance Inf
    big 1
  ]
  edge
  [
    source 1
    target 0
    layer 2019
    weight 2
  ]
  edge
  [
    source 1
    target 0
    layer 2019
    weight 0.5
  ]
  edge
  [
    source 3
    target 0
    layer 2020
    weight 1e-05
  ]
  edge
  [
    source 3
    target 2
    layer 2020
    weight 100000
  ]
]

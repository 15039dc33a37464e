"""The flow among forces anywhere in a thin slab, open or periodic, in O(N log N).

A step s(ρ) rises smoothly from 0 to 1 with the distance ρ along the wall. G·(1 − s) is summed
over near pairs. G·s is smooth, so it is a convolution on a mesh along the wall, at a few
Chebyshev heights. The split needs nothing of G but its values, so any fluid will do.
"""

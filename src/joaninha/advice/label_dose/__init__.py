"""Planning under a crop system: the guide's levels, and named agents at their labels' doses."""

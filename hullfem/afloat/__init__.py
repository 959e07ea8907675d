"""The ship in the water: hydrostatics, the floating position and loading conditions."""

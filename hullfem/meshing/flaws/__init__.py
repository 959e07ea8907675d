"""Finds where a mesh is not the ship that was meant. `finding.with_flaws` is the way in."""

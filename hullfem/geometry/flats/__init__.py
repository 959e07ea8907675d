"""Flat plates that lie in any direction: [[plate]] entries, corrugations, stools and raked ends.

Each is drawn as a blank (`blanks`, `bulkheads`), and then cut to fit what it meets (`trimming`).
A trace is a line along which another member meets the plane of a plate.
"""

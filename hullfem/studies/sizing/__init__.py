"""Finds the lightest scantlings that pass the checks."""

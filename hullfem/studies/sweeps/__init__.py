"""Runs a model at many values of its keys."""

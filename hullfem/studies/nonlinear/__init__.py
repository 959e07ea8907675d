"""Follows the nonlinear cases of models and decks, and judges them."""

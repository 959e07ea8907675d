"""Drafts a model file from another program's: a hull surface, a DXF section, or OCX."""

"""A hull's surface as loose triangles: its cross-sections, its other half, and its stations.

Nothing here relies on the triangles' normals, or on their being joined to each other.
"""

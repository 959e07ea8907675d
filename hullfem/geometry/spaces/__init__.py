"""The closed spaces of a hull: tanks and holds, each found from a point inside it."""

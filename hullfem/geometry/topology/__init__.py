"""What an engineer sees in a hull: members, plate fields, spans and crossings.

They are worked out here, once, from the model's geometry. Start at `hull.Topology`.
"""

"""Properties of unmeasured liquids, from their structure.

`answer` and all that it imports need NumPy and RDKit only. `training` makes the stored model.
"""

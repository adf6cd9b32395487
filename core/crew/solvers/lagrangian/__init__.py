"""The method `lagrangian`, for timetables whose duties are too many to list.

It is column generation with both halves made approximate, so that a round takes time in proportion to the
legs: `relaxation` finds duals without the simplex method, and `labelling` prices pairings with a beam.
"""

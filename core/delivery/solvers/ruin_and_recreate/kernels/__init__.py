"""The compiled search: remove strings of stops, put them back where they cost least, accept by annealing.

It follows slack induction by string removals (Christiaens and Vanden Berghe), and adds soft windows,
split orders, orders left out, and vans that differ. Overload, lateness and missing orders are not
forbidden but priced, so that the search can pass through them.
"""

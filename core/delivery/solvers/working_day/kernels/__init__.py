"""The compiled search for a day with any mix of rules.

It follows slack induction by string removals (Christiaens and Vanden Berghe). An insertion is first
estimated in constant time, at every position. The few best are then tried for real, by driving the route
again. So only `routes.refresh` has to know every rule exactly, and a poor estimate costs time, never
legality.
"""

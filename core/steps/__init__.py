"""Algorithms told step by step.

Each algorithm is a plain generator in a file of its own, beside its pseudocode. It keeps its data on a
`Board`, which notes every change, and yields a `Step` that says why. The panel, the canvas, the slides and
the command all read the `Moment`s of a `Timeline` of those steps.
"""

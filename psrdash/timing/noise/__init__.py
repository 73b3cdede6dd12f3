"""The timing fit under real noise: generalised least squares over a campaign in segments.

`campaign` and `typical` say what is observed. `rows`, `design` and `rotations` reduce it, once, to
a filter that knows no orbit. `orbital` gives an orbit's columns, and `errors`, `budget` and
`candidates` pass them through the filter. `pint_check` asks PINT the same questions.
"""

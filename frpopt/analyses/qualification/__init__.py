"""From a laboratory's table to design values.

`tests` says what each kind of table holds, and `derived` what follows from it; `table`, `specimens`
and `groups` find the rows that count and pool them; `tensile` and `lasting` find what holds under
any code; `run` adds each code's own rules.
"""

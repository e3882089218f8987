"""The rules that choose among the readings of a table. If several readings are left after them all, the user is asked.

To add a rule, write it in the module for its question, and put it in that module's `RULES`. An earlier rule outweighs
all the later ones. Then add a file that needs the rule to tests/reading/test_rules.py.
"""

from srgm.reading.guessing.rules import failure_column, kind, time_column

RULES = [*failure_column.RULES, *time_column.RULES, *kind.RULES]

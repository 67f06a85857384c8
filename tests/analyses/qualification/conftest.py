import warnings

import pandas as pd
import pytest

import frpopt


class Qualified:
    """The results of one table, by quantity and code, and what was said of it."""

    def __init__(self, table, test=None, codes="csa-s806-12", **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            source = pd.DataFrame(table) if isinstance(table, dict) else table
            self.table = frpopt.qualify(source, codes, test, **options)
        assert {item.category for item in caught} <= {frpopt.FrpoptWarning}
        self.said = "\n".join(str(item.message) for item in caught)

    def row(self, quantity, **others):
        rows = self.table
        for name, value in {"quantity": quantity, **others}.items():
            rows = rows[rows[name] == value]
        assert len(rows) == 1, self.table.to_string()
        return rows.iloc[0]

    def __call__(self, quantity, **others):
        return self.row(quantity, **others)["value"]

    def status(self, quantity, **others):
        return self.row(quantity, **others)["status"]


@pytest.fixture
def qualified():
    return Qualified

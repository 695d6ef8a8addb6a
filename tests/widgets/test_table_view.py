"""Tables that copy into a spreadsheet."""

import numpy as np

from maritime_gui.text.tables import Table
from maritime_gui.widgets.table_view import tab_separated


def test_a_name_is_not_a_formula_in_a_spreadsheet():
    assert tab_separated(Table("T", ["a\nb"], ["=1+1"], [["1.2"]], np.array([[1.234]]))) == "T\ta b\n'=1+1\t1.234\n"

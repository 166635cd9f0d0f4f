"""A list that passes its kind's limit is refused with its size, before its entries are read."""

import pytest
import yaml

import maintopt
from maintopt.problems.registry import KINDS, kind_named
from tests.plants import only_fault


@pytest.mark.parametrize(
    ("kind", "key"), [(kind, key) for kind in KINDS for key in kind_named(kind).most_rows]
)
def test_a_list_past_its_limit_has_that_one_fault(kind, key):
    most = kind_named(kind).most_rows[key][0]
    fault = only_fault(yaml.safe_load(maintopt.template(kind)) | {key: ["junk"] * (most + 1)})
    assert (fault.key, fault.message) == (key, f"has {most + 1:,} entries, past the limit of {most:,}")


def test_so_does_a_table(write):
    table = write("fleet.csv", "name,scale,shape,service_duration\n" + "a,x,2,1\n" * 2001)
    assert "2,001" in only_fault({"kind": "coincidence", "systems": table}).message

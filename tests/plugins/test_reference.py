"""`grader plugins`, and the page that is generated from the same source."""

import json
from pathlib import Path

import pytest

from grader.catalogue.reference import built_in_page
from grader_conduction import grader_geometries

SIX = ["plane", "composite-parallel", "cylinder", "sphere", "generation", "critical-radius"]
ALL = [*SIX, "fin", "shape-factor", "lumped", "transient"]


def test_the_page_is_current(root):
    page = (root / "docs/geometries.md").read_text(encoding="utf-8")
    assert page == built_in_page(), "Run: python -m grader.catalogue.reference > docs/geometries.md"


def test_the_page_has_every_result_and_says_shared_things_once():
    page = built_in_page()
    assert all(f"| `{name}` |" in page for item in grader_geometries() for name in item.results)
    assert page.count("| `emissivity` |") == page.count("| `total_resistance` |") == 1


def test_the_list_has_each_geometry_and_its_package(cli):
    document = json.loads(cli("plugins", "--json").stdout)
    packages = {item["name"]: item["package"] for item in document["geometries"]}
    assert packages == dict.fromkeys(ALL, "conduction-grader")
    assert (document["format"], document["findings"]) == (1, [])


@pytest.mark.parametrize("name", [None, *ALL])
def test_it_fits_eighty_columns(cli, name):
    result = cli("plugins", *filter(None, [name]))
    assert result.exit_code == 0
    assert [line for line in result.stdout.splitlines() if len(line) > 80] == []


@pytest.mark.parametrize("name", ALL)
def test_the_example_can_be_pasted_into_a_file(cli, name):
    Path("set.toml").write_text(cli("plugins", name).stdout.partition("\nExample\n")[2])
    assert cli("check", "set.toml").exit_code == 0


def test_givens_and_results_come_with_units(cli):
    text = cli("plugins", "cylinder").stdout
    assert all(
        entry in text
        for entry in ("inner_diameter [m]", "h [W/(m^2*K)]", "beta [1/K]", "U_outer [W/(m^2*K)]")
    )
    document = json.loads(cli("plugins", "cylinder", "--json").stdout)
    (h,) = (given for given in document["givens"] if given["name"] == "h")
    assert (h["within"], h["units"], h["required"]) == (["inside", "outside"], ["W/(m^2*K)"], False)
    assert {item["name"]: item["unit"] for item in document["results"]}["UA"] == "W/K"


def test_a_misspelt_name(cli):
    result = cli("plugins", "cilinder", "--json")
    assert result.exit_code == 1
    assert 'Did you mean "cylinder"?' in json.loads(result.stdout)["findings"][0]["message"]

"""This module checks each verdict against the one that its study expects, and writes the outcome as JUnit XML."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from phaseproof.study.study import Study
from phaseproof.tables import Row
from phaseproof.wording import printable


@dataclass(frozen=True)
class Check:
    study: str
    row: Row  # of the table `claims`
    expected: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{self.row['claim']}: {self.row['quantity']}"

    @property
    def surprise(self) -> str:
        """Return how the verdict differs from what is expected, or an empty string if it does not."""
        verdict = self.row["verdict"]
        return "" if verdict in self.expected else f"{verdict}, but expected {' or '.join(self.expected)}"


def checks_of(study: Study, rows: Iterable[Row]) -> Iterator[Check]:
    return (Check(study.name, row, study.file.claims[row["claim"]].expected(row["quantity"])) for row in rows)


def check_lines(checked: list[Check]) -> list[str]:
    surprises = [f"  {each.study}, {each.name} is {each.surprise}" for each in checked if each.surprise]
    failed = f"failed: {len(surprises)} of {len(checked)} verdicts differ from"
    return [
        f"Check {failed if surprises else f'passed: all {len(checked)} verdicts meet'} what is expected.",
        *surprises,
    ]


def junit_xml(studies: Mapping[str, list[Check]], stamp: str) -> str:
    def totals(found: list[Check]) -> dict[str, str]:
        return {"tests": str(len(found)), "failures": str(sum(bool(each.surprise) for each in found)), "errors": "0"}

    root = Element("testsuites", totals([each for found in studies.values() for each in found]), name="phaseproof")
    for name, found in studies.items():
        suite = SubElement(root, "testsuite", totals(found), name=name)
        SubElement(SubElement(suite, "properties"), "property", name="settings", value=stamp)
        for each in found:
            case = SubElement(suite, "testcase", classname=name, name=printable(each.name))
            if each.surprise:
                details = "Published: {published}. Computed: {computed}. {explanation}".format_map(each.row)
                SubElement(case, "failure", message=each.surprise).text = printable(details)
    indent(root)
    return tostring(root, encoding="unicode", xml_declaration=True) + "\n"

"""What is known of the variables, in the sentences that lead a page, the terminal and a report."""

from collections.abc import Sequence

from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.findings import Finding, findings
from solar_engine.analysis.knowing.knowledge import knowledge_of
from solar_engine.posterior.inclusion import DISAGREEMENT
from solar_engine.wording import listed, spelled

_MOST_NAMED = 5


def lead_sentences(table: TermTable) -> list[str]:
    """What matters, and then what that rests on. There are none until the knowledge is ready."""
    known = knowledge_of(table.results)
    if known.credible is None or known.vouched is None or not table.design.candidates:
        return []
    found = findings(table)
    sure = [x for x in found if x.standing != "unconfirmed"]
    sentences = [_headline(sure)]
    if any(x.standing == "assumed" for x in sure):
        sentences.append("That assumes that few variables matter.")
    if not known.credible.chains_agree:
        sentences.append(DISAGREEMENT)
    return sentences


def phrase(finding: Finding) -> str:
    """A finding in a few words, such as "one of five columns led by YXLE"."""
    leader, *others = finding.names
    if len(others) < 2:
        return " or ".join(finding.names)
    return f"one of {spelled(len(finding.names))} columns led by {leader}"


def _headline(sure: Sequence[Finding]) -> str:
    if not sure:
        return "No variable, or group of similar ones, clearly matters."
    things = "thing matters" if len(sure) == 1 else "things matter"
    return f"{spelled(len(sure)).capitalize()} {things}: {listed(map(phrase, sure), _MOST_NAMED)}."

"""What is known of the variables, in the sentences that lead a page, the terminal and a report."""

from collections.abc import Iterator, Sequence

import numpy as np

from solar_engine.analysis.explaining.table import TermTable
from solar_engine.analysis.knowing.findings import Finding, findings
from solar_engine.reporting.formats import probability
from solar_engine.wording import capital, listed, spelled

_MOST_NAMED, _MOST_IN_A_REMARK = 5, 3
_LIKELY = 0.7  # a probability
_IF_FEW = "few variables matter"
_DISAGREEMENT = "The sampler's chains disagreed, so another seed may give other sets."


def lead_sentences(table: TermTable) -> list[str]:
    """What matters, and then what that rests on. There are none until the knowledge is ready."""
    credible, vouched = table.known.credible, table.known.vouched
    if credible is None or vouched is None or not table.design.candidates:
        return []
    found = findings(table)
    doubted, sure = [x for x in found if x.standing == "unconfirmed"], said_to_matter(found)
    if sure:
        things = "thing matters" if len(sure) == 1 else "things matter"
        headline = f"{capital(spelled(len(sure)))} {things}: {_phrases(sure, _MOST_NAMED)}."
        sentences = [headline, *_doubts(table, sure), *_grounds(sure)]
    elif doubted or credible.refusal:
        sentences = ["The tests single out no variable."]
    else:
        sentences = ["No variable, or group of similar ones, is sure to matter, though some may."]
    if doubted:
        count, is_one = spelled(len(doubted)), len(doubted) == 1
        what = "more" if sure else "thing" if is_one else "things"
        sentences.append(
            f"If {_IF_FEW}, {count} {what} {'stands' if is_one else 'stand'} out, which the tests "
            f"cannot confirm: {_phrases(doubted, _MOST_IN_A_REMARK)}."
        )
    if not sure and not doubted:
        sentences += _near_misses(table)
    if not credible.chains_agree:
        sentences.append(_DISAGREEMENT)
    if credible.refusal:
        sentences.append(f"There are no probabilities. {credible.refusal}")
    return sentences


def pointer(table: TermTable) -> str:
    """A sentence for a table to report in which nothing passes, on the sets that there are."""
    if not (found := [x for x in findings(table) if x.standing in ("assumed", "unconfirmed")]):
        return ""
    verb = "this stands" if len(found) == 1 else "these stand"
    return f"If you assume that {_IF_FEW}, {verb} out: {_phrases(found, _MOST_IN_A_REMARK)}."


def phrase(finding: Finding) -> str:
    """A finding in a few words, such as "one of five columns led by YXLE"."""
    if len(names := finding.names) <= 2:
        return " or ".join(names)
    noun = "variables" if any(row.term.is_derived for row in finding.members) else "columns"
    return f"one of {spelled(len(names))} {noun} led by {names[0]}"


def said_to_matter(found: Sequence[Finding]) -> list[Finding]:
    """All the findings but the unconfirmed."""
    return [x for x in found if x.standing != "unconfirmed"]


def _near_misses(table: TermTable) -> Iterator[str]:
    """A sentence on the terms that are likely, though none is in a credible set."""
    rows = [table.rows.of_term(term) for term in table.design.candidates]
    chances = table.values("probability", table.lead, rows)
    likely = [j for j in np.argsort(-chances, kind="stable") if chances[j] >= _LIKELY]
    if named := [f"{rows[j].name} ({probability(chances[j])})" for j in likely]:
        verb = "is" if len(named) == 1 else "are"
        yield f"If {_IF_FEW}, the likeliest {verb} {listed(named, _MOST_IN_A_REMARK)}."


def _doubts(table: TermTable, sure: Sequence[Finding]) -> Iterator[str]:
    """A sentence on the findings that an open warning names, as that of a leak would."""
    warned = {name for warning in table.results.warnings for name in warning.columns}
    rows = (row for found in sure for row in found.members)
    if names := [row.name for row in rows if not warned.isdisjoint(row.term.sources)]:
        yield f"But first see the warning on {listed(names, _MOST_IN_A_REMARK)}."


def _grounds(sure: Sequence[Finding]) -> Iterator[str]:
    """Sentences on which findings the tests confirm, and which rest on the assumption."""
    confirmed, assumed, shrunk = (
        [x for x in sure if x.standing == standing]
        for standing in ("confirmed", "assumed", "shrunk")
    )
    if shrunk:
        verb = "is" if len(shrunk) == 1 else "are"
        yield f"{_phrases(shrunk, _MOST_IN_A_REMARK)} {verb} in every model, and not tested."
    if confirmed and assumed:
        yield f"The tests confirm {_phrases(confirmed, _MOST_IN_A_REMARK)}."
    elif confirmed:
        yield f"The tests confirm {'the rest' if shrunk else 'it' if len(sure) == 1 else 'each'}."
    if assumed:
        subject = "The rest" if len(assumed) < len(sure) else "That"
        yield f"{subject} assumes that {_IF_FEW}, as the rows are too few to test them all."


def _phrases(found: Sequence[Finding], most: int) -> str:
    """The first few findings as a list, with semicolons if any has several members."""
    named = found if len(found) <= most else found[: most - 1]
    if all(len(x.members) == 1 for x in named):
        return listed(map(phrase, found), most)
    rest = [f"and {len(found) - len(named):,} more"] if len(named) < len(found) else []
    return "; ".join([*map(phrase, named), *rest])

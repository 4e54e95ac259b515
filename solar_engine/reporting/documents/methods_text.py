"""A methods paragraph for a paper, and the works that it cites."""

import unicodedata
from collections.abc import Iterator

from solar_engine.analysis.explaining.ratios import multiplied
from solar_engine.analysis.questions.bends import bent_columns
from solar_engine.analysis.questions.missing import IMPUTED
from solar_engine.analysis.questions.tested_rows import tested_design
from solar_engine.analysis.record import AnalysisRecord
from solar_engine.analysis.registry import RECOMMENDED
from solar_engine.analysis.versions import versions
from solar_engine.families import FAMILIES
from solar_engine.messages import Message
from solar_engine.reporting import probabilities
from solar_engine.reporting.documents.references import WORKS
from solar_engine.reporting.journal import foot
from solar_engine.reporting.questions import words_for
from solar_engine.selectors.solar.l0_path import L0Path
from solar_engine.tables.design import Design
from solar_engine.tables.encoding.encoders.indicators import Indicators
from solar_engine.tables.encoding.notes import capped_counts
from solar_engine.wording import counted, listed, quoted


def methods_paragraph(record: AnalysisRecord) -> str:
    results, design = record.results, record.results.design
    methods = [model.method for model in results.methods.values()]
    cited = listed((f"{m.label} ({m.source})" if m.source else m.label for m in methods), most=99)
    shape = "an additive" if design.terms.curves else "a linear"
    family, modelled = design.family, design.response_name
    if family.ratio:
        modelled = f"the logarithm of {multiplied(design)}"
    sentences = [
        f"We modelled {modelled} as {shape} function of "
        f"{counted(sum(bool(x.span) for x in design.terms), 'candidate variable')}, on "
        f"{counted(results.rows_used, 'row')}.",
        *family.described(design.plan.choices, design.response),
        *filter(None, [family.words.methods]),
        *map(_in_our_voice, design.plan.notes),
        *_reference_sentences(design),
        *_shape_sentences(design),
        *(
            f"The {len(term.learnt.levels):,} levels of {term.name} had random intercepts, with "
            "their variance estimated by restricted maximum likelihood."
            for term in design.shrunk
        ),
        *design.structure_notes,
        f"Variables were selected by {cited}, with the Solar software (version "
        f"{versions()['solar-engine']}) and random seed {record.analysis.seed}.",
    ]
    if not family.is_least_squares:
        sentences += _extension_sentences(record)
    if record.unseen.r2:
        sentences.append(
            f"{family.words.measures} came from {foot.validation(design)}, with the whole "
            "selection repeated each time."
        )
    sentences += probabilities.methods_sentences(record.term_table())
    if record.own_choices:
        sentences.append("Models marked as our own choice were picked after seeing the results.")
    for name, found in record.answers.items():
        sentences.extend(words_for(name).methods_sentences(found))
        if name == "inference":
            sentences.append(foot.uncertainty(tested_design(design, found.notes), found.errors))
    tests = [found for name, found in record.answers.items() if name in ("inference", "effect")]
    sentences += dict.fromkeys(
        x for found in tests for x in _missing_sentences(design, found.notes)
    )
    sentences += dict.fromkeys(x for found in tests for x in _bend_sentences(found.notes))
    return " ".join(sentences)


def _in_our_voice(note: Message) -> str:
    """A note in a paper's voice: one that starts with a verb, such as "Left out", gains "We"."""
    is_deed = note.code.startswith("left-out") or note.code in ("computed", "filtered")
    return f"We {note[0].lower()}{note[1:]}" if is_deed else note


def _reference_sentences(design: Design) -> Iterator[str]:
    """A sentence on the reference levels that the user chose."""
    categories = (x for x in design.encoding.encoders if isinstance(x, Indicators))
    chosen = [x for x in categories if x.column in design.plan.choices.reference]
    if levels := [f"{quoted(x.reference)} for {x.column}" for x in chosen]:
        yield f"The reference level was {listed(levels, 99)}."


def _missing_sentences(design: Design, notes: list[Message]) -> Iterator[str]:
    """Sentences on the values that tests with these notes imputed, or the rows left out."""
    if (n_tested := len(tested_design(design, notes).y)) < len(design.y):
        yield (
            f"Tests of complete cases used {n_tested:,} of the {len(design.y):,} rows, leaving out "
            "those with a missing value."
        )
    for note in notes:
        if note.code == IMPUTED:
            yield note.gist
            yield (
                "We imputed by chained equations, from the other predictors, the outcome and any "
                "groups of rows, taking values to be missing at random, and pooled the fits by "
                "Rubin's rules (Rubin, 1987)."
            )


def _bend_sentences(notes: list[Message]) -> Iterator[str]:
    """A sentence on the curves that tests with these notes added."""
    if names := bent_columns(notes):
        yield (
            f"In the tests, {listed(names, 99)} entered as natural cubic splines with up to five "
            "knots, as a score test rejected a straight line or another estimate depended on it."
        )


def _shape_sentences(design: Design) -> Iterator[str]:
    """Sentences on the outliers that were capped and the splines that were allowed."""
    changed = capped_counts(design.encoding, design.columns)
    if capped := [name for name, count in changed.items() if count]:
        yield (
            f"In {listed(capped, 10)}, we capped {counted(sum(changed.values()), 'extreme value')} "
            "at the nearest ordinary one."
        )
    if curves := design.terms.curves:
        names = listed((term.name for term in curves), 10)
        yield f"We allowed natural cubic splines with up to five knots for {names}."


def _extension_sentences(record: AnalysisRecord) -> Iterator[str]:
    """Sentences on how the methods were extended to an outcome that is not numeric."""
    models = record.results.methods
    if any("Xu and Fisher" in model.method.source for model in models.values()):
        yield (
            "Solar was published for a numeric outcome; its use for "
            f"{record.results.design.family.outcome} is the software's own extension."
        )
    path = models[RECOMMENDED].evidence if RECOMMENDED in models else None
    if isinstance(path, L0Path) and path.is_of_residuals:
        yield (
            "Solar CV compared models by test-based Bayes factors (Held, Sabanés Bové and "
            "Gravestock, 2015)."
        )
    if separated := [model.label for model in models.values() if len(model.separating)]:
        yield (
            f"In the fits of {listed(separated)}, standardised coefficients that separation would "
            "make infinite had a normal prior with a standard deviation of 2.5."
        )


def references(paragraph: str) -> list[str]:
    """The full references of the works that the paragraph cites, in alphabetical order."""
    own = (pair for family in FAMILIES.values() for pair in family.words.references.items())
    cited = (entry for key, entry in [*WORKS.items(), *own] if f"{key})" in paragraph)
    return sorted(
        cited, key=lambda entry: unicodedata.normalize("NFD", entry).encode("ascii", "ignore")
    )

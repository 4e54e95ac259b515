"""A methods paragraph for a paper, and the works that it cites."""

from solar_engine.analysis.versions import versions
from solar_engine.analysis.work import Work
from solar_engine.reporting.questions import words_for
from solar_engine.tables.encoding_notes import cap_notes, curve_notes
from solar_engine.wording import counted, listed

# How the registry and the paragraph cite a work, and its title.
TITLES = {
    "Bach, 2008": "Bolasso: model consistent lasso estimation through the bootstrap",
    "Bécu, Grandvalet, Ambroise and Dalmasso, 2015": "Beyond support in two-stage variable "
    "selection",
    "Belloni, Chernozhukov and Hansen, 2014": "Inference on treatment effects after selection "
    "among high-dimensional controls",
    "Fan and Li, 2001": "Variable selection via nonconcave penalized likelihood and its oracle "
    "properties",
    "Fan and Lv, 2008": "Sure independence screening for ultrahigh dimensional feature space",
    "Fan, Samworth and Wu, 2009": "Ultrahigh dimensional feature selection: beyond the linear "
    "model",
    "Furnival and Wilson, 1974": "Regressions by leaps and bounds",
    "Holm, 1979": "A simple sequentially rejective multiple test procedure",
    "Meinshausen, 2007": "Relaxed lasso",
    "Meinshausen and Bühlmann, 2010": "Stability selection",
    "Meinshausen, Meier and Bühlmann, 2009": "P-values for high-dimensional regression",
    "Nevo and Ritov, 2017": "Identifying a minimal class of models for high-dimensional data",
    "Tibshirani, 1996": "Regression shrinkage and selection via the lasso",
    "Xu and Fisher, 2022": "Solar: stable and ultrafast variable selection for high dimensional "
    "and large-scale data",
    "Zhang, 2010": "Nearly unbiased variable selection under minimax concave penalty",
    "Zou, 2006": "The adaptive lasso and its oracle properties",
    "Zou and Hastie, 2005": "Regularization and variable selection via the elastic net",
}


def methods_paragraph(work: Work) -> str:
    results, design = work.results, work.results.design
    methods = [model.method for model in results.methods.values()]
    cited = listed((f"{m.label} ({m.source})" if m.source else m.label for m in methods), most=99)
    shape = "an additive" if design.terms.curves else "a linear"
    sentences = [
        f"We modelled {design.response} as {shape} function of "
        f"{counted(sum(len(x.straight) for x in design.terms), 'candidate variable')}, on "
        f"{counted(results.rows_used, 'row')}.",
        *design.plan.notes,
        *cap_notes(design.encoding, design.columns),
        *curve_notes(design.encoding, design.plan.choices),
        *(
            f"The {len(term.learnt.levels):,} levels of {term.name} had random intercepts, with "
            "their variance estimated by restricted maximum likelihood."
            for term in design.shrunk
        ),
        *design.structure_notes,
        f"Variables were selected by {cited}, with the Solar software (version "
        f"{versions()['solar-engine']}) and random seed {work.analysis.seed}.",
    ]
    if work.out_of_sample:
        sentences.append(
            "Out-of-sample R² came from five folds, with the whole selection repeated in each."
        )
    if work.own_choices:
        sentences.append("Models marked as our own choice were picked after seeing the results.")
    for name, found in work.answers.items():
        sentences.extend(words_for(name).methods_sentences(found))
    return " ".join(sentences)


def references(paragraph: str) -> list[str]:
    return [f"{work}. {title}." for work, title in TITLES.items() if f"{work})" in paragraph]

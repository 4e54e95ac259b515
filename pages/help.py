"""How to use the app, and what its words mean."""

import streamlit as st

from solar_engine.ui.navigation import DATA_PAGE, LEARN_PAGE
from solar_engine.ui.widgets import next_steps

st.subheader("Solar finds which columns of a table explain an outcome", anchor=False)
steps, words = st.columns(2, gap="large")
steps.markdown("""
**How to use it**

1. **Data.** Upload a table, choose the column to explain, and check the sentences that
   describe your study. Click any cell of the grid to change a variable.
2. **Compare.** See what matters, how sure that is, and which columns each method selects.
3. **Explore.** See what each column does to the response, in its own units.
4. **Inference.** Get p-values and intervals that allow for the selection. Report these.
5. **Alternatives.** See whether other columns would do as well.
6. **Predict.** Apply a model to new cases.
7. **Export.** Take the tables and a Word report, or save the analysis to open later.

**When a message appears**

Yellow needs a decision, and blue is a suggestion or a remark. The button beside a message changes
the setting for you, and **Undo** changes it back. Your file itself is never changed.

**By keyboard**

Tab and Shift+Tab move between controls, and Enter presses a button. In a list, type a few letters
and press Enter. The arrow keys move between tabs and along a slider. Space ticks a box.
In the grid of variables, the arrow keys move between cells. Alt+Z undoes the last change.
""")
words.markdown("""
**What the words mean**

- **Response:** the column to explain. The others are *predictors*.
- **Control:** a predictor that you keep in every model.
- **Reference:** the level of a category with which its other levels are compared.
- **Shrunk:** each level of a category gets its own effect, and one with few rows is pulled
  towards the mean. Statisticians say *random intercepts*.
- **R² on unseen rows:** the share of the response's variation that a model explains in rows that
  it did not learn from. At 0 it does no better than the mean.
- **AUC, concordance:** how often a model ranks two rows in the right order, by chance of the event
  or by time until it. Guessing gives 0.5.
- **Odds, rate and hazard ratios:** what one step of a predictor multiplies the odds of an event, a
  count or a risk by. At 1 there is no effect.
- **Effect:** how the response differs with one predictor, the others held fixed. It is an
  association, and need not be a cause.
- **Importance:** a predictor's part of the fit on unseen rows. The parts add up.
- **Probability:** how likely a variable is to belong in the model, if few do. A tick beside it
  means that the tests, which assume less, confirm it.
- **Set:** similar columns of which at least one matters, though the data cannot say which.
- **Average L0 path:** how early a variable enters the model, averaged over subsamples of the rows.
  Near 1, it is always among the first.
- **Selection frequency:** the share of resamples of the rows in which a variable is selected.
- **Hold-out t:** a coefficient over its standard error, averaged over two halves of the rows.
  Between −2 and 2, it could well be chance. The selection saw those rows, so it is no test.
""")
next_steps({DATA_PAGE: "Choose your data", LEARN_PAGE: "See the methods at work"})

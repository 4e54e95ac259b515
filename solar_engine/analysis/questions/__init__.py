"""The one list of questions. Saving, flags, pages and reports learn of one only from here."""

from typing import Any

from solar_engine.analysis.questions import alternatives, effect, inference, splitting
from solar_engine.analysis.questions.question import Question

QUESTIONS: dict[str, Question[Any, Any]] = {
    question.name: question
    for question in (inference.QUESTION, effect.QUESTION, splitting.QUESTION, alternatives.QUESTION)
}

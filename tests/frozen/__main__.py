"""Freeze today's answers wherever they have moved, and say how. Explain each in the commit."""

import json

from tests.frozen.answers import KINDS, LATER, frozen, moves, read
from tests.frozen.cases import CASES


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(rounded, value))
    return value and float(f"{value:.10g}")


later, count = read(LATER), 0
for case in CASES:
    for kind, work_out in KINDS.items():
        found = work_out(case)
        for name, words in moves(kind, found, frozen(case, kind)).items():
            print(f"{case}, {name}: {words}")
            later.setdefault(case, {}).setdefault(kind, {})[name] = rounded(found.get(name))
            count += 1
LATER.write_text(json.dumps(later, indent=1) + "\n", encoding="utf-8")
print(f"{count} of the frozen answers moved.")

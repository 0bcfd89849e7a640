"""Calls topes from Python. Needs only the standard library, and `topes` on the PATH."""

import json
import subprocess
from fractions import Fraction


def solve(problem, *flags):
    # NumPy arrays become lists, and Fractions the strings that topes reads exactly.
    text = json.dumps(problem, default=lambda value: value.tolist() if hasattr(value, "tolist") else str(value))
    run = subprocess.run(["topes", "solve", "-", "--json", *flags], input=text, capture_output=True, text=True)
    if run.returncode != 0:
        raise ValueError(run.stderr.strip())
    return json.loads(run.stdout)


if __name__ == "__main__":
    result = solve({"type": "quadratic", "factors": [[3, -2, 2], [2, 3, Fraction(7, 2)]], "k": 2})
    print(result["status"], Fraction(result["exact"]), result["selected"])

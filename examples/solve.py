"""Calls topes from Python. Needs only the standard library, and `topes` on the PATH."""

import json
import subprocess
import sys
from fractions import Fraction


def plain(value):
    """The value as JSON can hold it: arrays and DataFrames as lists, True as 1, and a Fraction as the text p/q."""
    if isinstance(value, dict):
        # The key `scale` is the only one that takes a truth value.
        return {key: entry if key == "scale" else plain(entry) for key, entry in value.items()}
    if hasattr(value, "itertuples"):
        # Row by row, so that whole numbers do not become floats beside a column of those.
        return plain(list(value.itertuples(index=False, name=None)))
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, (list, tuple, range)):
        return [plain(entry) for entry in value]
    if isinstance(value, bool):
        return int(value)
    return value if value is None or isinstance(value, (int, float, str)) else str(value)


def solve(problem, *flags):
    """Solves a problem, which is a dict; or a question about a DataFrame, which the flags ask by its columns' names."""
    if hasattr(problem, "to_csv"):
        text = problem.to_csv(index=False, na_rep="NA")
        flags = ["--format", "table", "--delimiter", ",", "--decimal", ".", "--header", *flags]
    else:
        text = json.dumps(plain(problem))
    command = ["topes", "solve", "-", "--json", *map(str, flags)]
    run = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    if run.returncode != 0:
        raise ValueError(run.stderr.strip())
    # The notices say which columns and rows were left out.
    sys.stderr.write(run.stderr)
    return json.loads(run.stdout)


if __name__ == "__main__":
    result = solve({"type": "quadratic", "factors": [[3, -2, 2], [2, 3, Fraction(7, 2)]]}, "--k", 2)
    # For the type "correlation", "exact" is the signed square of "value".
    print(result["status"], Fraction(result["exact"]), result["selected"])

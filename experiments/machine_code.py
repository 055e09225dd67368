"""Count vector instructions and reference counting in the compiled search. It compiles afresh."""

import os
import re
import tempfile

from experiments.common import show

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["LAZYSAT_CACHE_DIR"] = folder
        from lazysat.engine.call import advance

        code = advance.inspect_asm(advance.signatures[0])
    patterns = {
        "vector multiplications (clause weights)": r"mulps|fmul\s+v",
        "vector additions (scores)": r"addps|fadd\s+v",
        "vector bit operations (the scan)": r"vp(ternlog|or|andn?)[qd]?\s|\b(orr|and|bic)\s+v",
        "calls that count references": r"NRT_(in|de)cref",
    }
    show(
        ["in the search's machine code", "count"],
        [[k, len(re.findall(p, code))] for k, p in patterns.items()],
    )

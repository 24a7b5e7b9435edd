"""`make benchmark` runs every `bench_*.py`; `make benchmark ONLY="engine scale"` runs some."""

import importlib
import logging
import platform
import sys
from pathlib import Path

from threadpoolctl import threadpool_limits

known = sorted(
    file.stem.removeprefix("bench_") for file in Path(__file__).parent.glob("bench_*.py")
)
chosen = sys.argv[1:] or known
if unknown := set(chosen) - set(known):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(known)}.")

logging.getLogger("eurofund").setLevel(logging.ERROR)
print(f"{platform.machine()}, Python {platform.python_version()}")
missed = 0
for name in chosen:
    module = importlib.import_module(f"benchmarks.bench_{name}")
    print(f"\n{name}: {module.__doc__.splitlines()[0]}", flush=True)
    with threadpool_limits(1, "blas"):
        for measure in module.measures():
            print(f"  {measure}", flush=True)
            missed += not measure.met
sys.exit(f"\n{missed} targets missed." if missed else 0)

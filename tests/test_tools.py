"""The package under Dask and in Jupyter."""

import os
from pathlib import Path
from typing import Any

import branchwise as bw
import nbformat
import sympy
from distributed import Client, LocalCluster, wait
from nbclient import NotebookClient


def test_a_batch_on_a_dask_cluster() -> None:
    x = sympy.Symbol("x")
    good = [sympy.tan(x), sympy.sqrt(x**2 + x**3), sympy.exp(sympy.IndexedBase("c")[1] * x)]
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        workers = set(client.nthreads())
        failing = client.submit(bw.series, "log(0*x)", "x")
        slow = client.submit(bw.series, "exp(a*x + b*x^2 + c*x^3 + sqrt(2)*x^5)", "x", 0, 3000, timeout=0.1)
        batch = client.map(bw.series, good, z=x, n=5)
        wait([failing, slow, *batch], timeout=120)
        assert isinstance(failing.exception(), bw.UndefinedError)
        assert isinstance(slow.exception(), bw.TimeLimitError)
        assert client.gather(batch) == [bw.series(function, x, n=5) for function in good]
        assert client.submit(bw.revert, batch[0]).result(120) == sympy.series(sympy.atan(x), x, 0, 5)
        assert set(client.nthreads()) == workers


def test_the_example_notebook_runs_and_shows_its_pictures() -> None:
    path = Path(__file__).parents[1] / "examples/tour.ipynb"
    fresh = NotebookClient(nbformat.read(path, as_version=4), timeout=120, record_timing=False).execute()
    if "UPDATE_DOCS" in os.environ:
        nbformat.write(fresh, path)
    stored = nbformat.read(path, as_version=4)

    def shown(notebook: Any, kind: str) -> list[Any]:
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return [output["data"][kind] for output in outputs if kind in output.get("data", {})]

    assert shown(fresh, "text/plain") == shown(stored, "text/plain")
    assert shown(fresh, "text/latex") == shown(stored, "text/latex") != []
    assert len(shown(fresh, "image/svg+xml")) == len(shown(stored, "image/svg+xml")) >= 3

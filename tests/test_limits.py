"""Past each limit of docs/limits.md the refusal is clear, and comes within a cap on memory and on processor time."""

import json
import os
import resource
import subprocess
import sys

import pytest

from support import PATIENCE, shared

ADDRESS_SPACE = 2560 << 20  # of which Go's runtime reserves half for itself
PROCESSOR_SECONDS = 20


def cap(address_space):
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS,) * 2)
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (address_space,) * 2)


def refusal(binary, folder, *arguments, address_space=ADDRESS_SPACE, **environment):
    done = subprocess.run(
        [binary, *arguments],
        cwd=folder,
        env={**os.environ, **environment},
        preexec_fn=lambda: cap(address_space),
        capture_output=True,
        text=True,
        timeout=5 * PATIENCE,
    )
    assert done.returncode in (1, 2), done.stderr[:2000]
    assert "goroutine " not in done.stderr, done.stderr[:2000]
    return done.stderr


def chain(first, step, count):
    """Lines in each of which @ is its number, and # that of the line before."""
    return "\n".join([first, *(step.replace("@", str(i)).replace("#", str(i - 1)) for i in range(1, count + 1))]) + "\n"


RANDOM = "must(cvrp.Random(cvrp.RandomOptions{Customers: %d}))"

REFUSED = {
    "bytes": ("//" + "x" * (16 << 20), "over the limit of 16 MiB"),
    "a loaded file": ("%load long.go", "over the limit of 16 MiB"),
    "tokens": ("[]int{" + "1," * 1_000_000 + "}", "split it, or read data from a file"),
    "magics": ("%who\n" * 10_001, "over the limit of 10000 magics"),
    "brackets": ("(" * 1001 + "1" + ")" * 1001, "nested beyond the limit of 1000"),
    "operators": ("- " * 100_001 + "1", "exceeded max nesting depth"),
    "nested types": ("var x " + "[]" * 251 + "int", "nested beyond the limit of 250"),
    "doubling constants": (chain('const s0 = "ab"', "const s@ = s# + s#", 60) + "len(s60)", "limit of 64 MiB"),
    "doubling local constants": ("{\n" + chain('const s0 = ""', "const s@ = s# + s#", 60) + "}", "limit of 64 MiB"),
    "squared constants": (chain("const n0 = 3", "const n@ = n# * n#", 60), "overflow"),
    "doubling structs": (chain("type T0 struct{}", "type T@ struct{ a, b T# }", 60), "limit of 100000 parts"),
    "doubling aliases": (chain("type A0 = int", "type A@ = func(a, b A#)", 60), "limit of 100000 parts"),
    "doubling fields": ("var x " + "struct{ a, b " * 60 + "int" + "}" * 60, "limit of 100000 parts"),
    "doubling over cells": (
        "type Wider struct{ a, b, c, d, e, f, g, h, i, j [2]Wide }; var w [9]struct{ a, b, c, d Wider }",
        "100000 parts",
    ),
    "array": ("var a [1 << 40]byte", "needs 1 TiB of memory"),
    "local array": ("func f() int { var a [1 << 37]int; a[1]++; return a[1] }", "needs 1 TiB of memory"),
    "sparse literal": ("[]byte{1 << 40: 1}", "needs 1 TiB of memory"),
    "make": ("make([]int, 1<<37)", "needs 1 TiB of memory"),
    "channel": ("make(chan int, 1<<37)", "needs 1 TiB of memory"),
    "append": ('import "unsafe"; append([]byte{}, unsafe.Slice(new(byte), 1<<40)...)', "needs 1 TiB of memory"),
    "depth": ("qaoa.Solve(ctx, cvrp.P1(), qaoa.Options{Depth: 2001})", "2000"),
    "shots": ("qaoa.Solve(ctx, cvrp.P1(), qaoa.Options{Shots: 10_000_001})", "10000000"),
    "customers": (f"qaoa.Solve(ctx, {RANDOM % 26}, qaoa.Options{{}})", "at most 25"),
    "qubits of a state": (
        'c := circuit.New("c"); c.H(c.AddRegister("q", 40)[0]); sim.Run(ctx, c, sim.Options{Engine: sim.Dense})',
        "40 qubits needs 16 TiB",
    ),
    "qubits of a circuit": ('c := circuit.New("c"); c.AddRegister("q", 1<<22+1); c.Err()', "4194304"),
}

ACCEPTED = {
    "brackets": ("(" * 1000 + "7" + ")" * 1000, "7"),
    "nested types": ("len(" + "[]" * 250 + "int{nil})", "1"),
    "text": ("len(`" + "123456789\n" * 200_000 + "`)", "2000000"),
    "data": ("len([]float64{" + "1.5,\n" * 5000 + "})", "5000"),
    "a map's hint": ("len(make(map[int]int, 1<<36))", "0"),
    "types behind pointers": (chain("type P0 int", "type P@ struct{ a, b *P# }", 60) + "P60{}.a == nil", "true"),
    "sums of numbers": (chain("const f0 = 1", "const f@ = f# + f#", 60) + "f60", str(2**60)),
}


@pytest.fixture(scope="module")
def outputs(binary, tmp_path_factory):
    """Run all the cells as one notebook, and return the text that each gives."""
    folder = tmp_path_factory.mktemp("limits")
    with open(folder / "long.go", "wb") as file:
        file.write(b" " * (17 << 20))
    first = "kept := 42\n" + chain("type W0 int", "type W@ struct{ a, b W# }", 12) + "type Wide = W12"
    codes = [first, *(code for code, _ in [*REFUSED.values(), *ACCEPTED.values()]), "kept", 'panic("the end")']
    cells = [
        {"cell_type": "code", "source": code, "outputs": [], "metadata": {"tags": ["raises-exception"]}}
        for code in codes
    ]
    cells[-1]["metadata"] = {}
    (folder / "n.ipynb").write_text(json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}))
    refusal(binary, folder, "run", "n.ipynb", "-o", "n.ipynb")
    return {
        code: "".join(
            out.get("evalue") or "".join(out.get("data", {}).get("text/plain", "")) for out in cell["outputs"]
        )
        for code, cell in zip(codes, json.loads((folder / "n.ipynb").read_text())["cells"])
    }


@pytest.mark.parametrize("name", REFUSED)
def test_a_cell_past_a_limit_is_refused(outputs, name):
    code, cause = REFUSED[name]
    text = outputs[code]
    assert cause in text


@pytest.mark.parametrize("name", ACCEPTED)
def test_a_cell_within_the_limits_runs(outputs, name):
    code, result = ACCEPTED[name]
    text = outputs[code]
    assert text == result


def test_no_refusal_costs_the_variables(outputs):
    text = outputs["kept"]
    assert text == "42"


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only on Linux is there a cap on memory to read")


@linux_only
def test_a_compilation_that_runs_away_is_ended(binary, tmp_path):
    steps = chain("func f0[T any]() {}", "func f@[T any]() { f#[[]T](); f#[*T]() }", 60)
    (tmp_path / "n.go").write_text(steps + "f60[int]()")
    assert "the cell is too complex" in refusal(binary, tmp_path, "run", "n.go", SLURM_MEM_PER_NODE="200")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("info huge.vrp", "256 MiB"),
        ("info /dev/zero", "256 MiB"),
        ("run huge.ipynb", "256 MiB"),
        ("info wide.vrp", "10000000"),
        ("solve small.json --depth 2001", "2000"),
        ("solve small.json --shots 10000001", "10000000"),
        ("circuit small.json --depth 2001", "2000"),
        ("circuit long.json", "300"),
        ("solve long.json", "at most 25"),
    ],
)
def test_a_command_past_a_limit_is_refused(binary, tmp_path, arguments, cause):
    for name in "huge.vrp", "huge.ipynb":
        with open(tmp_path / name, "wb") as file:
            file.truncate(4 << 30)  # with no blocks on the disk
    (tmp_path / "wide.vrp").write_text(
        "TYPE: CVRP\nDIMENSION: 10000001\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\nDEMAND_SECTION\n1 0"
    )
    for name, customers in ("small.json", 2), ("long.json", 301):
        places = [[i, i % 7] for i in range(customers + 1)]
        (tmp_path / name).write_text(
            json.dumps({"capacity": 5, "demands": [0] + [1] * customers, "coordinates": places})
        )
    assert cause in refusal(binary, tmp_path, *arguments.split())


@linux_only
@pytest.mark.parametrize("environment", [{}, {"SLURM_MEM_PER_CPU": "100", "SLURM_CPUS_ON_NODE": "2"}])
def test_a_model_that_would_not_fit_is_refused_before_it_is_built(binary, tmp_path, environment):
    text = refusal(binary, tmp_path, "solve", shared("vrp/E-n22-k4.vrp"), **environment)
    assert "customers like these would fit" in text
    if environment:
        assert 100 < float(text.split(" MiB is available")[0].split()[-1]) < 200


@linux_only
def test_a_search_is_refused_before_the_model_has_taken_its_addresses(binary, tmp_path):
    text = refusal(binary, tmp_path, "solve", shared("vrp/E-n22-k4.vrp"), address_space=4200 << 20)
    assert "a gradient of 21 customers needs" in text  # once built, it would also give the qubits

"""Aer's density matrix, under Qiskit's own error channels, lies within our intervals."""

import json
import math
from functools import reduce

import pytest
from qiskit import qasm3
from qiskit.quantum_info import Operator, Pauli
from qiskit_aer import AerSimulator
from qiskit_aer.noise import ReadoutError, depolarizing_error, pauli_error

# Qiskit's importer calls Qiskit in a way that it has deprecated.
pytestmark = pytest.mark.filterwarnings("ignore:.*argument ``annotated`` is deprecated:DeprecationWarning")

CIRCUIT = """
c := circuit.New("")
c.AddRegister("q", 3)
c.RY(0.7, 0).H(1).CX(0, 2).RZZ(0.5, 1, 2).X(2, circuit.On(0), circuit.Off(1)).RXY(0.6, 0, 2).H(1).GlobalPhase(1)
"""

# An interval misses once in a million times.
OPTIONS = "Confidence: 1 - 1e-6, Seed: 1"

NONE = {"BitFlip": 0, "PhaseFlip": 0, "Depolarizing": 0}


def model(one_qubit=None, wider=None, readout=0):
    return {"OneQubit": NONE | (one_qubit or {}), "Wider": NONE | (wider or one_qubit or {}), "Readout": readout}


def qiskits_parameter(rate, qubits):
    return rate * 4**qubits / (4**qubits - 1)


def density_matrix(program, noise, parameter=qiskits_parameter):
    perfect = qasm3.loads(program)
    circuit = perfect.copy_empty_like()
    for gate in perfect.data:
        width = len(gate.qubits)
        rates = noise["OneQubit" if width == 1 else "Wider"]
        circuit.unitary(Operator(gate.operation), gate.qubits)
        for pauli, rate in ("X", rates["BitFlip"]), ("Z", rates["PhaseFlip"]):
            for qubit in gate.qubits if rate else []:
                circuit.append(pauli_error([(pauli, rate), ("I", 1 - rate)]), [qubit])
        if rates["Depolarizing"]:
            circuit.append(depolarizing_error(parameter(rates["Depolarizing"], width), width), gate.qubits)
    circuit.save_density_matrix()
    simulator = AerSimulator(method="density_matrix", max_parallel_threads=1)
    return simulator.run(circuit, shots=1).result().data()["density_matrix"]


def as_read(state, qubits, noise):
    """Aer applies readout errors only to shots, so its matrix for them is applied here."""
    r = noise["Readout"]
    error = reduce(ReadoutError.tensor, [ReadoutError([[1 - r, r], [r, 1 - r]])] * len(qubits))
    return state.probabilities(qubits) @ error.probabilities


def ask(kernel, noise, call):
    kernel.ok(f"var model noise.Model\njson.Unmarshal([]byte(`{json.dumps(noise)}`), &model)")
    return json.loads(kernel.ok(f"fmt.Print(string(must(json.Marshal(must({call})))))").stdout)


def qasm(kernel, basis="AsBuilt"):
    return kernel.ok(
        f"fmt.Print(must(must(c.Decompose(ctx, circuit.{basis})).QASM(ctx, circuit.QASMOptions{{}})))"
    ).stdout


def hold(estimates, values):
    return all(e["Low"] - 1e-12 <= v <= e["High"] + 1e-12 for e, v in zip(estimates, values, strict=True))


def test_aer_agrees_on_each_channel(kernel):
    kernel.ok(CIRCUIT)
    every = {"BitFlip": 0.01, "PhaseFlip": 0.02, "Depolarizing": 0.03}
    perfect = density_matrix(qasm(kernel), model()).probabilities([2, 0, 1])
    for noise, engine, basis, runs in [
        (model({"BitFlip": 0.03}), "Dense", "AsBuilt", 5000),
        (model({"PhaseFlip": 0.03}), "Sparse", "AsBuilt", 5000),
        (model({"Depolarizing": 0.06}), "Dense", "AsBuilt", 20000),
        (model(wider={"Depolarizing": 0.1}), "Dense", "AsBuilt", 5000),
        (model(readout=0.1), "Sparse", "AsBuilt", 5000),
        (model({"Depolarizing": 0.002}, every, readout=0.05), "Dense", "CNOT", 5000),
    ]:
        options = f"noise.Options{{{OPTIONS}, Trajectories: {runs}, Engine: sim.{engine}, Basis: circuit.{basis}}}"
        program = qasm(kernel, basis)
        ours = ask(kernel, noise, f"noise.Marginal(ctx, c, []int{{2, 0, 1}}, model, {options})")["Probabilities"]
        assert hold(ours, as_read(density_matrix(program, noise), [2, 0, 1], noise)), noise
        assert not hold(ours, perfect), "the noise must matter"
        if noise["OneQubit"]["Depolarizing"] > 0.05:
            other = density_matrix(program, noise, parameter=lambda rate, _: rate)
            assert not hold(ours, other.probabilities([2, 0, 1])), "the intervals must tell the conventions apart"


def test_aer_agrees_on_an_observable(kernel):
    kernel.ok(CIRCUIT)
    noise = model({"PhaseFlip": 0.02, "Depolarizing": 0.03})
    observable = "pauli.Sum{{Weight: 2}, {Weight: -1.5, X: []int{0}, Y: []int{2}}, {Weight: 1, Z: []int{1}}}"
    options = f"noise.Options{{{OPTIONS}, Trajectories: 20000}}"
    ours = ask(kernel, noise, f"noise.Expectation(ctx, c, {observable}, model, {options})")
    state = density_matrix(qasm(kernel), noise)
    assert hold(
        [ours], [2 - 1.5 * state.expectation_value(Pauli("YIX")).real + state.expectation_value(Pauli("IZI")).real]
    )
    assert ours["High"] - ours["Low"] < 0.03


def test_aer_agrees_on_the_ansatz(kernel):
    kernel.ok("""
        distances := [][]float64{{0, 0.9, 1.7}, {1.1, 0, 0.4}, {1.5, 0.7, 0}}
        inst := &cvrp.Instance{Capacity: 2, Demands: []int{0, 1, 1}, Distances: distances}
        a := noise.Ansatz{Instance: inst, Angles: qaoa.Angles{Gamma: []float64{1.3}, Beta: []float64{-0.9}}}
        c := must(qaoa.Circuit(ctx, inst, a.Options, a.Angles))
    """)
    noise = model({"Depolarizing": 0.01}, {"BitFlip": 0.003}, readout=0.04)
    ours = ask(kernel, noise, "noise.Evaluate(ctx, a, model, noise.Options{Trajectories: 5000, Confidence: 1 - 1e-6})")

    # The outcomes are y, then the rows of x from the last. The best route is 0, 1, 2, 0 with no return between.
    read = as_read(density_matrix(qasm(kernel), noise), list(range(5)), noise)
    feasible, optimal = read[[0b0_10_01, 0b0_01_10, 0b1_10_01, 0b1_01_10]].sum(), read[0b0_10_01]
    estimates = [ours[name] for name in ("Feasibility", "Optimality", "KeptOptimality")]
    assert hold(estimates, [feasible, optimal, optimal / feasible])
    assert all(e["High"] - e["Low"] < 0.05 for e in estimates)
    assert math.isclose(ours["Guess"], 1 / 4)

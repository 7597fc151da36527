package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/qaoa"
)

func circuitOfP2(t *testing.T, flags string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "p2.json")
	if err := os.WriteFile(path, []byte(p2JSON), 0o600); err != nil {
		t.Fatal(err)
	}
	var output bytes.Buffer
	err := circuitCommand(t.Context(), append(strings.Fields(flags), path), &output, &output)
	return output.String(), err
}

func TestCircuitPrintsTheLibrarysCounts(t *testing.T) {
	c, err := qaoa.Circuit(t.Context(), cvrp.P2(), qaoa.Options{Mixer: qaoa.Ring}, qaoa.Angles{Gamma: []float64{0, 2}, Beta: []float64{-3, 0}})
	counts, countErr := c.Count(t.Context(), circuit.CNOT)
	text, textErr := circuitOfP2(t, "--mixer ring --basis cnot --depth 2")
	line, lineErr := circuitOfP2(t, "--mixer ring --basis cnot --gammas=1,2 --betas=3,4 --json")
	byName, byNameErr := json.Marshal(counts.ByName)
	var got map[string]json.RawMessage
	if err := errors.Join(err, countErr, textErr, lineErr, byNameErr, json.Unmarshal([]byte(line), &got)); err != nil {
		t.Fatal(err)
	}
	if want := "p = 2, ring mixer\nregisters [x[16] y[3] a[3] d[3] c[4] r[4]]\n" + counts.String() + "\n"; !strings.HasSuffix(text, want) {
		t.Errorf("got\n%swant\n%s", text, want)
	}
	for key, want := range map[string]any{
		"name": "P2", "encoding": "permutation", "mixer": "ring", "depth": 2, "basis": "cnot", "qubits": 33,
		"gates": counts.Gates, "circuit_depth": counts.Depth, "gates_by_name": json.RawMessage(byName),
	} {
		if want, _ := json.Marshal(want); !bytes.Equal(got[key], want) {
			t.Errorf("%s is %s, want %s", key, got[key], want)
		}
	}
	if !bytes.Contains(got["registers"], []byte(`{"name":"y","first":16,"size":3}`)) {
		t.Errorf("the registers are %s", got["registers"])
	}
}

func TestCircuitNamesTheQUBOsFleet(t *testing.T) {
	for flags, want := range map[string]string{"": "3 vehicles of 2 steps", "--json": `"qubo":{"vehicles":3,"steps":2}`} {
		if text, err := circuitOfP2(t, "--encoding qubo --vehicles 3 "+flags); err != nil || !strings.Contains(text, want) {
			t.Errorf("got %v and %s, want %s", err, text, want)
		}
	}
}

func TestCircuitDeclaresItsRegistersInOrder(t *testing.T) {
	for flags, want := range map[string]string{
		"":                "\nqubit[16] x;\nqubit[3] y;\nqubit[3] a;\nqubit[3] d;\nqubit[4] c;\nqubit[4] r;\n",
		"--stdgates":      "\nqubit[16] x_; // x\nqubit[3] y_; // y\nqubit[3] a;\n",
		"--encoding qubo": "\nqubit[26] q;\n",
	} {
		text, err := circuitOfP2(t, "--gammas=1 --betas=2 --qasm "+flags)
		if err != nil || !strings.HasPrefix(text, "OPENQASM 3.0;\n") || !strings.Contains(text, want) {
			t.Errorf("%s: got %v and\n%.3000s\nwant %q", flags, err, text, want)
		}
	}
}

func TestCircuitRefusesBadUsage(t *testing.T) {
	for flags, want := range map[string]string{
		"--qasm":                             "needs both --gammas and --betas",
		"--gammas=1":                         "needs both --gammas and --betas",
		"--qasm --json --gammas=1 --betas=1": "exclude each other",
		"--stdgates":                         "needs --qasm",
		"--depth 0":                          "from 1 to 2000",
		"--depth 99999999999":                "from 1 to 2000",
		"--depth 2 --gammas=1 --betas=1":     "--gammas has 1",
		"--basis clifford":                   "as-built, toffoli, cnot",
		"--encoding qubo --mixer ring":       "needs --encoding permutation",
	} {
		text, err := circuitOfP2(t, flags)
		if _, isUsage := errors.AsType[usageError](err); !isUsage || !strings.Contains(err.Error(), want) || text != "" {
			t.Errorf("%s: got %v and %q, want %q", flags, err, text, want)
		}
	}
}

func TestTheManualHasTodaysCounts(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/ansatz.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, ansatz := range []string{"--mixer grover", "--mixer ring", "--mixer complete", "--encoding qubo"} {
		var built, toffoli, cnot circuitReport
		for basis, report := range map[string]*circuitReport{asBuilt: &built, "toffoli": &toffoli, "cnot": &cnot} {
			line, err := circuitOfP2(t, ansatz+" --json --basis "+basis)
			if err := errors.Join(err, json.Unmarshal([]byte(line), report)); err != nil {
				t.Fatal(err)
			}
		}
		row := fmt.Sprintf("| %d | %d | %d | %d | %d | %d | %d | %d |", built.Qubits, built.Gates,
			toffoli.GatesByName["ccx"], toffoli.Gates, toffoli.CircuitDepth, cnot.GatesByName["cx"], cnot.Gates, cnot.CircuitDepth)
		if !strings.Contains(strings.ReplaceAll(string(manual), ",", ""), row) {
			t.Errorf("P2 with %s now has %s: measure the whole table again", ansatz, row)
		}
	}
}

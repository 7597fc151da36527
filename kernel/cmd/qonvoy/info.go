package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
)

const infoUsage = `
Usage: qonvoy info FILE [flags]

Shows how a VRPLIB, JSON or CSV instance was read: its customers, capacity,
demands and distances, with the depot first, and the qubits of its circuit.`

const (
	// maxShownNodes bounds the table that info prints for people.
	maxShownNodes = 20
	// maxJSONNodes bounds the JSON, whose N² distances then take 10 GB or more.
	maxJSONNodes = 50_000
)

// infoReport is the JSON that info prints, but for the distances, which follow it.
type infoReport struct {
	Name        string        `json:"name"`
	Customers   int           `json:"customers"`
	Capacity    int           `json:"capacity"`
	Qubits      int           `json:"qubits"`
	Metric      string        `json:"metric"`
	Rounding    cvrp.Rounding `json:"rounding"`
	Notes       []string      `json:"notes,omitempty"`
	Demands     []int         `json:"demands"`
	Coordinates [][2]float64  `json:"coordinates,omitempty"`
	Solution    *recosted     `json:"solution,omitempty"`
}

// recosted is a solution from a file.
type recosted struct {
	Routes cvrp.Routes `json:"routes"`
	Cost   float64     `json:"cost"`
}

func infoCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	fs := newFlags("info", infoUsage, stderr)
	input := addInstanceFlags(fs)
	solutionPath := fs.String("solution", "", "a .sol `FILE`, whose routes are checked and costed anew")
	if err := input.parse(fs, args); err != nil {
		return err
	}
	inst, err := input.read()
	if err != nil {
		return err
	}
	qubits, err := encode.Qubits(inst)
	if err != nil {
		return err
	}
	var solution *recosted
	if *solutionPath != "" {
		read, err := inst.ReadSolution(*solutionPath)
		if err != nil {
			return err
		}
		solution = (*recosted)(&read)
	}
	if input.json {
		return printInfoJSON(ctx, stdout, inst, qubits, solution)
	}
	if err := printInfoText(stdout, inst, qubits); err != nil || solution == nil {
		return err
	}
	_, err = fmt.Fprintf(stdout, "\nThe solution is feasible: %v\n", cvrp.Solution(*solution))
	return err
}

// printInfoJSON measures and writes the distances row by row, so that a large instance needs no matrix.
func printInfoJSON(ctx context.Context, stdout io.Writer, inst *cvrp.Instance, qubits int, solution *recosted) error {
	if nodes := len(inst.Demands); nodes > maxJSONNodes {
		return fmt.Errorf("--json lists every distance, for at most %d nodes, and the instance has %d; leave it out for a summary", maxJSONNodes, nodes)
	}
	metric := inst.Metric.String()
	if len(inst.Distances) > 0 {
		metric = "matrix"
	}
	head, err := json.Marshal(infoReport{
		Name: inst.Name, Customers: inst.Customers(), Capacity: inst.Capacity, Qubits: qubits, Metric: metric,
		Rounding: inst.Rounding, Notes: inst.Notes, Demands: inst.Demands, Coordinates: inst.Coordinates, Solution: solution,
	})
	if err != nil {
		return err
	}
	lead := string(bytes.TrimSuffix(head, []byte("}"))) + `,"distances":[`
	for node := range inst.Demands {
		row, err := inst.DistancesFrom(node)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		text, err := json.Marshal(row)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(stdout, "%s%s", lead, text); err != nil {
			return err
		}
		lead = ","
	}
	_, err = fmt.Fprintln(stdout, "]}")
	return err
}

func printInfoText(stdout io.Writer, inst *cvrp.Instance, qubits int) error {
	nodes := len(inst.Demands)
	shown := min(nodes, maxShownNodes)
	var text strings.Builder
	fmt.Fprintf(&text, "%v\n%d qubits\n\nDemands, and distances from each row's node to each column's (0 is the depot):\n", inst, qubits)
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "node\tdemand\t")
	for to := range shown {
		fmt.Fprintf(table, "%d\t", to)
	}
	for from := range shown {
		row, err := inst.DistancesFrom(from)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "\n%d\t%d\t", from, inst.Demands[from])
		for _, distance := range row[:shown] {
			format := "%.6g\t"
			if distance == math.Trunc(distance) {
				format = "%.15g\t"
			}
			fmt.Fprintf(table, format, distance)
		}
	}
	fmt.Fprintln(table)
	if err := table.Flush(); err != nil {
		return err
	}
	if shown < nodes {
		fmt.Fprintf(&text, "These are the first %d of %d nodes; --json gives them all, up to %d.\n", shown, nodes, maxJSONNodes)
	}
	_, err := io.WriteString(stdout, text.String())
	return err
}

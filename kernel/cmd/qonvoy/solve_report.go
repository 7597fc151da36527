package main

import (
	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

// solveReport is the JSON that solve prints.
type solveReport struct {
	evalReport
	Stopped        bool            `json:"stopped,omitempty"`
	Objective      qaoa.Objective  `json:"objective"`
	Alpha          float64         `json:"alpha,omitempty"`
	ObjectiveShots int             `json:"objective_shots,omitempty"`
	Value          *float64        `json:"value"`
	Estimated      bool            `json:"value_is_estimate,omitempty"`
	Optimizer      string          `json:"optimizer"`
	Seed           int             `json:"seed"`
	Shots          int             `json:"shots"`
	Best           shotReport      `json:"best"`
	Before         metricsReport   `json:"before"`
	Baselines      baselinesReport `json:"baselines"`
	Run            *runReport      `json:"run,omitempty"`
}

// shotReport has null for the cost and routes of an infeasible shot, and the rest for a QUBO only.
type shotReport struct {
	Cost   *float64    `json:"cost"`
	Routes cvrp.Routes `json:"routes"`
	Energy *float64    `json:"energy,omitempty"`
}

// baselinesReport has null for what is infinite or does not apply.
type baselinesReport struct {
	UniformRatio   float64    `json:"uniform_optimality_ratio"`
	Gain           *float64   `json:"gain"`
	GainBound      *float64   `json:"gain_bound"`
	Shots99        *float64   `json:"shots_99"`
	UniformShots99 *float64   `json:"uniform_shots_99"`
	Savings        shotReport `json:"savings"`
}

func newBaselinesReport(b qaoa.Baselines) baselinesReport {
	return baselinesReport{
		UniformRatio: b.UniformRatio, Gain: nullIfInfinite(b.Gain), GainBound: nullIfInfinite(b.GainBound),
		Shots99: nullIfInfinite(b.Shots99), UniformShots99: nullIfInfinite(b.UniformShots99),
		Savings: shotReport{Cost: &b.Savings.Cost, Routes: b.Savings.Routes},
	}
}

// runReport tells of an optimizer's single run.
type runReport struct {
	Status      optim.Status `json:"status"`
	StartGammas []float64    `json:"start_gammas"`
	StartBetas  []float64    `json:"start_betas"`
	Energies    []float64    `json:"energies"`
	Values      []float64    `json:"values,omitempty"` // of the objective, if they are not the energies
}

func newSolveReport(res *qaoa.Result, optimizer string) solveReport {
	report := solveReport{
		evalReport:     newEvalReport(res.Instance, res.InstanceHash, res.Options, res.Angles, res.Metrics),
		Stopped:        res.Stopped,
		Objective:      res.Options.Objective,
		Alpha:          res.Options.Alpha,
		ObjectiveShots: res.Options.ObjectiveShots,
		Value:          nullIfInfinite(res.Value),
		Estimated:      res.Options.ObjectiveShots > 0,
		Optimizer:      optimizer,
		Seed:           res.Options.Seed,
		Shots:          res.Options.Shots,
		Best:           shotReport{Cost: nullIfInfinite(res.Best.Cost), Routes: res.Best.Routes},
		Before:         newMetricsReport(res.Before),
		Baselines:      newBaselinesReport(res.Baselines()),
	}
	report.scheduleReport, report.Warnings = newScheduleReport(res.Options.Schedule, res.Parameters), res.Warnings()
	if res.Options.Encoding == qaoa.QUBO {
		report.Best.Energy = nullIfInfinite(res.Best.Energy)
	}
	if res.Options.Optimizer != nil {
		report.Run = &runReport{Status: res.Status, StartGammas: res.Options.Start.Gamma, StartBetas: res.Options.Start.Beta}
		for _, step := range res.History {
			report.Run.Energies = append(report.Run.Energies, step.Energy)
			if report.Objective != qaoa.Energy || report.Estimated {
				report.Run.Values = append(report.Run.Values, step.Value)
			}
		}
	}
	return report
}

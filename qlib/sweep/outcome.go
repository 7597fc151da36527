package sweep

import (
	"slices"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/internal/stored"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

// outcome is what is kept of a result. The rest, which can be large, follows from the angles.
type outcome struct {
	Qonvoy string  `json:"qonvoy"`
	After  metrics `json:"metrics"`
	Before metrics `json:"before"`
	Value  number  `json:"value"`

	Gammas          []float64 `json:"gammas"`
	Betas           []float64 `json:"betas"`
	GammaParameters []float64 `json:"gamma_parameters,omitempty"`
	BetaParameters  []float64 `json:"beta_parameters,omitempty"`

	BestCost   number  `json:"best_cost"`
	BestRoutes [][]int `json:"best_routes"`

	Status      string `json:"optimizer_status,omitzero"`
	Evaluations int    `json:"evaluations,omitzero"`
}

type metrics struct {
	Energy           number          `json:"energy"`
	Optimum          number          `json:"optimum"`
	Gap              number          `json:"gap"`
	OptimalityRatio  number          `json:"optimality_ratio"`
	FeasibilityRatio number          `json:"feasibility_ratio"`
	Qubits           int             `json:"qubits"`
	Engine           qaoa.Engine     `json:"engine"`
	Coverage         encode.Coverage `json:"coverage"`
	WeakPenalties    bool            `json:"weak_penalties,omitzero"`
	Pruned           number          `json:"pruned_norm,omitzero"`
	Binning          binning         `json:"binning,omitzero"`
}

type binning struct {
	Width            number `json:"width"`
	CostError        number `json:"cost_error"`
	ProbabilityError number `json:"probability_error"`
	EnergyError      number `json:"energy_error"`
	GapError         number `json:"gap_error"`
	RatioError       number `json:"optimality_ratio_error"`
}

type number = stored.Number

func newOutcome(res *qaoa.Result) *outcome {
	o := &outcome{
		Qonvoy: res.Version, After: newMetrics(res.Metrics), Before: newMetrics(res.Before), Value: number(res.Value),
		Gammas: res.Angles.Gamma, Betas: res.Angles.Beta, GammaParameters: res.Parameters.Gamma, BetaParameters: res.Parameters.Beta,
		BestCost: number(res.Best.Cost), BestRoutes: res.Best.Routes, Status: string(res.Status),
	}
	if res.Status != "" {
		o.Evaluations = len(res.History)
	}
	return o
}

// fill gives the row copies, since rows may share an outcome.
func (o *outcome) fill(r *Row) {
	r.State, r.Version, r.Metrics, r.Before, r.Value = Done, o.Qonvoy, o.After.restore(), o.Before.restore(), float64(o.Value)
	r.Angles = qaoa.Angles{Gamma: slices.Clone(o.Gammas), Beta: slices.Clone(o.Betas)}
	r.Parameters = qaoa.Angles{Gamma: slices.Clone(o.GammaParameters), Beta: slices.Clone(o.BetaParameters)}
	r.Best, r.Status, r.Evaluations = cvrp.Solution{Cost: float64(o.BestCost)}, optim.Status(o.Status), o.Evaluations
	for _, route := range o.BestRoutes {
		r.Best.Routes = append(r.Best.Routes, slices.Clone(route))
	}
}

func newMetrics(m qaoa.Metrics) metrics {
	b := m.Binning
	return metrics{
		Energy: number(m.Energy), Optimum: number(m.Optimum), Gap: number(m.Gap),
		OptimalityRatio: number(m.OptimalityRatio), FeasibilityRatio: number(m.FeasibilityRatio),
		Qubits: m.Qubits, Engine: m.Engine, Coverage: m.Coverage, WeakPenalties: m.WeakPenalties, Pruned: number(m.Pruned),
		Binning: binning{
			Width: number(b.Width), CostError: number(b.CostError), ProbabilityError: number(b.ProbabilityError),
			EnergyError: number(b.EnergyError), GapError: number(b.GapError), RatioError: number(b.RatioError),
		},
	}
}

func (m metrics) restore() qaoa.Metrics {
	b := m.Binning
	return qaoa.Metrics{
		Energy: float64(m.Energy), Optimum: float64(m.Optimum), Gap: float64(m.Gap),
		OptimalityRatio: float64(m.OptimalityRatio), FeasibilityRatio: float64(m.FeasibilityRatio),
		Qubits: m.Qubits, Engine: m.Engine, Coverage: m.Coverage, WeakPenalties: m.WeakPenalties, Pruned: float64(m.Pruned),
		Binning: qaoa.Binning{
			Width: float64(b.Width), CostError: float64(b.CostError), ProbabilityError: float64(b.ProbabilityError),
			EnergyError: float64(b.EnergyError), GapError: float64(b.GapError), RatioError: float64(b.RatioError),
		},
	}
}

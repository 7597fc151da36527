package sweep

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"

	"qonvoy/qlib/cvrp"
	"qonvoy/qlib/encode"
	"qonvoy/qlib/optim"
	"qonvoy/qlib/qaoa"
)

const (
	// searchName stands for Solve's own search, whose method it is.
	searchName = "lbfgs"
	// shotsName is Solve's default for an objective that is estimated from shots.
	shotsName = "spsa"
)

// inputs is all that a result depends on, with the defaults filled in. Its JSON makes the key, so no field may be
// renamed or moved. A new option goes at the end, and must be left out wherever it has its default.
type inputs struct {
	Instance string      `json:"instance_hash"`
	Depth    int         `json:"depth"`
	Seed     int         `json:"seed"`
	Shots    int         `json:"shots"`
	Mixer    qaoa.Mixer  `json:"mixer"` // which implies the encoding
	Engine   qaoa.Engine `json:"engine"`

	Objective      qaoa.Objective `json:"objective"`
	Alpha          float64        `json:"alpha,omitzero"`
	ObjectiveShots int            `json:"objective_shots,omitzero"`
	Schedule       qaoa.Schedule  `json:"schedule"`
	Terms          int            `json:"terms,omitzero"`

	Optimizer      string    `json:"optimizer,omitzero"` // of a single run
	MaxEvaluations int       `json:"max_evaluations,omitzero"`
	Gammas         []float64 `json:"gammas,omitempty"`
	Betas          []float64 `json:"betas,omitempty"`
	GammaUnit      float64   `json:"gamma_unit,omitzero"`

	BinWidth float64 `json:"bin_width,omitzero"`
	quboShape
}

// quboShape is an [encode.QUBOOptions] with JSON's names.
type quboShape struct {
	Vehicles     int     `json:"vehicles,omitzero"`
	Steps        int     `json:"steps,omitzero"`
	VisitPenalty float64 `json:"visit_penalty,omitzero"`
	StepPenalty  float64 `json:"step_penalty,omitzero"`
	LoadPenalty  float64 `json:"load_penalty,omitzero"`
}

// newInputs checks the options of a run, whose instance is yet to come.
func newInputs(o qaoa.Options, optimizer string, maxEvaluations int) (in inputs, err error) {
	if optimizer, err = singleRunMethod(o, optimizer); err != nil {
		return in, err
	}
	if optimizer == "" {
		maxEvaluations = 0
	} else if o.Optimizer, err = optim.Named(optimizer, optim.Settings{}); err != nil {
		return in, err
	}
	if o, err = o.Resolve(); err != nil {
		return in, err
	}
	if sum := o.QUBO.VisitPenalty + o.QUBO.StepPenalty + o.QUBO.LoadPenalty; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return in, errors.New("the penalties must be finite numbers")
	}
	return inputs{
		Depth: o.Depth, Seed: o.Seed, Shots: o.Shots, Mixer: o.Mixer, Engine: o.Engine,
		Objective: o.Objective, Alpha: o.Alpha, ObjectiveShots: o.ObjectiveShots, Schedule: o.Schedule, Terms: o.Terms,
		Optimizer: optimizer, MaxEvaluations: maxEvaluations, Gammas: o.Start.Gamma, Betas: o.Start.Beta, GammaUnit: o.GammaUnit,
		BinWidth: o.BinWidth, quboShape: quboShape(o.QUBO),
	}, nil
}

// singleRunMethod returns the optimizer's name as optim.Names spells it, or none for Solve's own search.
func singleRunMethod(o qaoa.Options, name string) (string, error) {
	if name == "" {
		if name = searchName; o.ObjectiveShots > 0 {
			name = shotsName
		}
	}
	method, err := optim.Named(name, optim.Settings{})
	if err != nil {
		return "", err
	}
	for _, spelled := range optim.Names() {
		if known, _ := optim.Named(spelled, optim.Settings{}); reflect.TypeOf(known) == reflect.TypeOf(method) {
			name = spelled
		}
	}
	if name == searchName && len(o.Start.Gamma) == 0 && o.ObjectiveShots == 0 {
		return "", nil
	}
	return name, nil
}

// on adds the instance, and the defaults that depend on it. Where those cannot be had, the run will say why.
func (in inputs) on(inst *cvrp.Instance, hash string) inputs {
	if in.Instance = hash; in.Mixer == qaoa.X {
		if qubo, err := encode.NewQUBO(inst, encode.QUBOOptions(in.quboShape)); err == nil {
			in.quboShape = quboShape(qubo.Options())
		}
	}
	return in
}

func (in inputs) key() string {
	text, _ := json.Marshal(in) // its numbers are finite
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}

// options returns what Solve is given.
func (in inputs) options() qaoa.Options {
	o := qaoa.Options{
		Depth: in.Depth, Seed: in.Seed, Shots: in.Shots, Mixer: in.Mixer, Engine: in.Engine, Encoding: qaoa.Permutation,
		Objective: in.Objective, Alpha: in.Alpha, ObjectiveShots: in.ObjectiveShots, Schedule: in.Schedule, Terms: in.Terms,
		Start: qaoa.Angles{Gamma: slices.Clone(in.Gammas), Beta: slices.Clone(in.Betas)}, GammaUnit: in.GammaUnit,
		BinWidth: in.BinWidth, QUBO: encode.QUBOOptions(in.quboShape),
	}
	if in.Mixer == qaoa.X {
		o.Encoding = qaoa.QUBO
	}
	if in.Optimizer != "" {
		o.Optimizer = in.method(o)
	}
	return o
}

// method takes SPSA on shots from Solve, which fits its steps to the other options.
func (in inputs) method(o qaoa.Options) optim.Method {
	if in.Optimizer == shotsName && in.ObjectiveShots > 0 {
		resolved, _ := o.Resolve() // Solve will say what is wrong
		if fitted, ok := resolved.Optimizer.(optim.SPSA); ok {
			fitted.MaxEvaluations = in.MaxEvaluations
			return fitted
		}
	}
	// The name was checked, by newInputs or plan.jobs.
	method, _ := optim.Named(in.Optimizer, optim.Settings{MaxEvaluations: in.MaxEvaluations, Seed: in.Seed})
	return method
}

func (in inputs) describe() string {
	return describeRun(in.Depth, in.Mixer, cmp.Or(in.Optimizer, searchName), in.Objective, in.Schedule, in.Seed)
}

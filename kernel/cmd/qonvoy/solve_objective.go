package main

import (
	"flag"

	"qonvoy/qlib/qaoa"
)

// objectiveFlags holds the flags that say what solve optimizes, and over what.
type objectiveFlags struct {
	objective, schedule *string
	alpha               float64
	shots, terms        int
}

func addObjectiveFlags(fs *flag.FlagSet) *objectiveFlags {
	f := &objectiveFlags{
		objective: choiceFlag(fs, "objective", "what to optimize", string(qaoa.Energy), string(qaoa.Optimality), string(qaoa.CVaR)),
		schedule:  addScheduleFlag(fs),
	}
	positiveFlag(fs, &f.alpha, "alpha", "the share `A` of the cheapest shots that --objective cvar averages, at most 1 (default 0.1)")
	countFlag(fs, &f.shots, "objective-shots", "estimate the objective from `N` new shots at each evaluation; the default --optimizer is then spsa")
	countFlag(fs, &f.terms, "terms", "the number `K` of parameters for each angle of the interp and fourier schedules (default 8)")
	return f
}

func addScheduleFlag(fs *flag.FlagSet) *string {
	return choiceFlag(fs, "schedule", "the form of the angles, whose parameters --gammas and --betas then are",
		string(qaoa.Free), string(qaoa.Ramp), string(qaoa.Interp), string(qaoa.Fourier))
}

func (f *objectiveFlags) apply(opts *qaoa.Options) error {
	opts.Objective, opts.Alpha, opts.ObjectiveShots = qaoa.Objective(*f.objective), f.alpha, f.shots
	opts.Schedule, opts.Terms = qaoa.Schedule(*f.schedule), f.terms
	switch {
	case f.alpha != 0 && opts.Objective != qaoa.CVaR:
		return usageErrorf("--alpha needs --objective cvar")
	case f.terms != 0 && opts.Schedule != qaoa.Interp && opts.Schedule != qaoa.Fourier:
		return usageErrorf("--terms needs --schedule interp or fourier")
	}
	return checkAlphaFlag(f.alpha)
}

func checkAlphaFlag(alpha float64) error {
	if alpha > 1 {
		return usageErrorf("--alpha is %g; it must be at most 1", alpha)
	}
	return nil
}

// scheduleReport is the JSON of a schedule, and is empty for free angles.
type scheduleReport struct {
	Schedule        qaoa.Schedule `json:"schedule,omitempty"`
	Terms           int           `json:"terms,omitempty"`
	GammaParameters []float64     `json:"gamma_parameters,omitempty"`
	BetaParameters  []float64     `json:"beta_parameters,omitempty"`
}

func newScheduleReport(schedule qaoa.Schedule, parameters qaoa.Angles) scheduleReport {
	if schedule == qaoa.Free {
		return scheduleReport{}
	}
	return scheduleReport{schedule, len(parameters.Gamma), parameters.Gamma, parameters.Beta}
}

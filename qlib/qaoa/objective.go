package qaoa

// Objective names what [Solve] optimizes.
type Objective string

const (
	// Energy is the expected cost, to be minimized.
	Energy Objective = "energy"
	// Optimality is the optimality ratio, to be maximized.
	Optimality Objective = "optimality"
	// CVaR is the mean cost of the cheapest share Options.Alpha of the shots, to be minimized.
	CVaR Objective = "cvar"
)

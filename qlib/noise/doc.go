// Package noise runs circuits with bit flips, phase flips and depolarizing errors after
// their gates, and with errors of readout. It gives each number with a confidence interval.
//
// [Marginal], [Expectation] and [Sample] take any circuit. [Evaluate] and [Scan] take a routing ansatz:
//
//	rates := []float64{1e-4, 1e-3, 1e-2}
//	curve, err := noise.Scan(ctx, noise.AnsatzOf(result), noise.Depolarizing, rates, noise.Options{})
//
// A trajectory is the circuit with one random draw of errors, run on an engine of package sim.
// Only those draws are left to chance: the run without an error, its probability, the outcomes of each
// trajectory and the readout are all computed exactly. The same seed gives the same result on any number of cores.
package noise

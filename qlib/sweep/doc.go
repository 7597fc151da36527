// Package sweep runs [qaoa.Solve] for every combination of some instances and options, on all cores or as Slurm
// job arrays, and gathers a [Table].
//
// Each finished run is stored in a folder under a key made of its inputs. So the same call resumes a sweep that was
// killed, extends one that has grown, and finds its Slurm jobs again. A row is what [qaoa.Solve] gives for the
// same inputs, to the last bit, whatever ran beside it.
//
// Any program that links this package can be a Slurm task's worker: when the variable QONVOY_SWEEP_TASK is set, as
// only the batch script sets it, the package does the task as it is initialized and exits before main starts.
package sweep

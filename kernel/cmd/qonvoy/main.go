// Qonvoy is a Jupyter kernel for Go, a notebook runner, and a solver for quantum vehicle routing.
//
// Run "qonvoy help" for its commands.
package main

import (
	"qonvoy/kernel/host"
	"qonvoy/stdlib"
)

func main() {
	host.Main(host.Config{
		Name:        "qonvoy",
		Libraries:   stdlib.All(),
		CellContext: withRichOutput,
		Commands: []host.Command{
			{Name: "solve", Summary: "optimize the angles for an instance, and print the result", Run: solveCommand},
			{Name: "eval", Summary: "evaluate an instance at given angles", Run: evalCommand},
			{Name: "sweep", Summary: "solve many instances, depths and seeds, locally or on Slurm, into a table", Run: sweepCommand},
			{Name: "circuit", Summary: "count the gates of an instance's circuit, or write it as OpenQASM", Run: circuitCommand},
			{Name: "info", Summary: "show how an instance file was read", Run: infoCommand},
			{Name: "install", Summary: "register the kernel with Jupyter", Run: installCommand},
			{Name: "uninstall", Summary: "remove the kernel from Jupyter", Run: uninstallCommand},
		},
	})
}

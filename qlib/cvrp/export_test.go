package cvrp

// SolveSavingsInBatches lets small instances take several batches.
var SolveSavingsInBatches = solveSavings

// The fuzz targets work without files.
var (
	ParseSolution  = (*Instance).parseSolution
	FormatSolution = (*Instance).formatSolution
)

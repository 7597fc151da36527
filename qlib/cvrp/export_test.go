package cvrp

// SolveSavingsInBatches lets small instances take several batches.
var SolveSavingsInBatches = solveSavings

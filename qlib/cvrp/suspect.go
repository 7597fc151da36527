package cvrp

import (
	"math"
	"slices"
)

// noteSuspectGeometry tells of values that are valid, but are seldom what a file's author meant.
func (inst *Instance) noteSuspectGeometry() {
	switch {
	case inst.Distances != nil:
		if isHalfEmpty(inst.Distances) {
			inst.note("one triangle of the matrix holds only zeros, so those legs cost nothing; fill it in if the distances are symmetric")
		}
	case inst.Metric == Geo && slices.ContainsFunc(inst.Coordinates, hasTooManyMinutes):
		inst.note("GEO reads 52.30 as 52°30′, but some coordinates have over 60 minutes; decimal degrees belong in a CSV file's latitude and longitude")
	case inst.Metric == GreatCircle && slices.Contains(inst.Coordinates, [2]float64{}):
		inst.note("a node is at latitude 0 and longitude 0, which often stands for an address that was not found")
	}
}

func isHalfEmpty(matrix [][]float64) bool {
	var below, above bool
	for from, row := range matrix {
		for to := range from {
			below, above = below || row[to] != 0, above || matrix[to][from] != 0
		}
		if below && above {
			return false
		}
	}
	return below != above && len(matrix) > 2
}

func hasTooManyMinutes(point [2]float64) bool {
	const limit = 0.60 + 1e-9
	return math.Mod(math.Abs(point[0]), 1) > limit || math.Mod(math.Abs(point[1]), 1) > limit
}

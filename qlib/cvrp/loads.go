package cvrp

import (
	"math"
	"math/big"
	"strconv"
)

const capacityHint = "give it with --capacity, or cvrp.WithCapacity"

// setLoads sets the capacity and the demands, which are given by node with the
// depot's first. Fractions are made whole by the least factor that does so for all,
// which keeps the circuit's registers small. stated may be nil if an option replaces it.
func (inst *Instance) setLoads(stated *token, demands []token, opts readOptions) error {
	capacity, err := inst.chooseCapacity(stated, opts)
	if err != nil {
		return err
	}
	limit, err := capacity.number("the capacity")
	if err != nil {
		return err
	}
	if limit <= 0 || limit > maxCapacity {
		return errorAt(capacity.line, "the capacity is %s; it must be above 0 and at most %g", decimal(limit), maxCapacity)
	}
	if len(demands) > maxNodes {
		return errorAt(demands[maxNodes].line, "there are more nodes than the limit of %d", maxNodes)
	}
	scale := loadScale{capacity: exact(limit), factor: big.NewRat(1, 1)}
	if err := scale.include(limit, capacity); err != nil {
		return err
	}
	values := make([]float64, len(demands))
	for node, t := range demands {
		if values[node], err = t.demand(node, limit); err != nil {
			return err
		}
		if err := scale.include(values[node], t); err != nil {
			return err
		}
	}
	inst.Capacity, inst.Demands = scale.whole(limit), make([]int, len(demands))
	for node, demand := range values {
		inst.Demands[node] = scale.whole(demand)
	}
	if scale.used {
		inst.note("the demands and the capacity were multiplied by %s to make them whole", scale.factor.RatString())
	}
	return nil
}

func (inst *Instance) chooseCapacity(stated *token, opts readOptions) (token, error) {
	if opts.capacity == nil {
		return *stated, nil
	}
	if stated != nil {
		own, err := stated.number("the capacity")
		if err != nil {
			return token{}, err
		}
		if own != *opts.capacity {
			inst.note("the file's capacity of %s was replaced by %s", decimal(own), decimal(*opts.capacity))
		}
	}
	return token{text: decimal(*opts.capacity)}, nil
}

// demand checks a demand in the file's own units, so that errors quote what the file says.
func (t token) demand(node int, capacity float64) (float64, error) {
	demand, err := t.number("a demand")
	switch {
	case err != nil:
		return 0, err
	case node == 0 && demand != 0:
		return 0, errorAt(t.line, "the depot (which comes first) has demand %s; it must be 0", decimal(demand))
	case demand < 0:
		return 0, errorAt(t.line, "customer %d has the negative demand %s", node, decimal(demand))
	case demand > capacity:
		return 0, errorAt(t.line, "customer %d has demand %s, above the capacity %s", node, decimal(demand), decimal(capacity))
	}
	return demand, nil
}

func (t token) isZero() bool {
	x, err := strconv.ParseFloat(t.text, 64)
	return err == nil && x == 0
}

// loadScale finds the least whole factor that makes every load whole.
type loadScale struct {
	capacity, factor *big.Rat
	used             bool
}

func (s *loadScale) include(load float64, source token) error {
	if load == math.Trunc(load) {
		return nil
	}
	scaled := exact(load)
	s.factor.Mul(s.factor, new(big.Rat).SetInt(scaled.Mul(scaled, s.factor).Denom()))
	s.used = true
	if scaled.Mul(s.capacity, s.factor).Cmp(big.NewRat(maxCapacity, 1)) > 0 {
		return errorAt(source.line, "%v has too many decimals: making the loads whole would take the capacity above %g; round them", source, maxCapacity)
	}
	return nil
}

func (s *loadScale) whole(load float64) int {
	if !s.used {
		return int(load)
	}
	scaled := exact(load)
	return int(scaled.Mul(scaled, s.factor).Num().Int64())
}

// exact returns the decimal that a finite x was written as: 1/10 for 0.1, not the binary fraction next to it.
func exact(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(decimal(x))
	return r
}

// decimal writes x with the fewest digits that give it back.
func decimal(x float64) string {
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

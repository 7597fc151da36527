package qaoa

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"

	"qonvoy/qlib/internal/memory"
	"qonvoy/qlib/internal/words"
	"qonvoy/qlib/internal/work"
	"qonvoy/qlib/progress"
)

const (
	maxSolutions = 1 << 30
	// bytesPerSolution covers its entry, the copy that sorting makes, and a level of its own.
	bytesPerSolution = 2*24 + 24 + bytesPerLevel
	// maxProblemCost bounds costs and counts, so that their sums stay finite.
	maxProblemCost = 1e150
	// sumRounding covers the same terms added in another order.
	sumRounding = 1e-14
)

// costTable holds a [Problem]'s feasible solutions by rising cost.
type costTable struct {
	name, hash string
	entries    []costEntry
	costs      []float64 // the distinct ones
	starts     []int     // where each of those begins among the entries, and where the last ends
	numbered   float64   // all solutions, the infeasible ones too
	feasible   float64
}

type costEntry struct {
	cost     float64
	count    float64 // once the levels are found, with those of its level's earlier entries
	solution int
}

func newCostTable(ctx context.Context, p Problem) (*costTable, error) {
	size, err := p.size()
	if err != nil {
		return nil, err
	}
	t := &costTable{name: strings.ToValidUTF8(p.Name, "\uFFFD")}
	if err := t.list(ctx, p, size); err != nil {
		return nil, err
	}
	if len(t.entries) == 0 {
		return nil, errors.New("the problem has no feasible solution: every cost is +Inf, or has the count 0")
	}
	if t.entries, err = sortEntries(ctx, t.entries); err != nil {
		return nil, err
	}
	for i, entry := range t.entries {
		if i > 0 && equalButForRounding(t.costs[len(t.costs)-1], entry.cost) {
			t.entries[i].count += t.entries[i-1].count
		} else {
			t.costs, t.starts = append(t.costs, entry.cost), append(t.starts, i)
		}
	}
	t.starts = append(t.starts, len(t.entries))
	return t, nil
}

// size checks the problem's shape, and returns its number of entries.
func (p Problem) size() (int, error) {
	size := cmp.Or(len(p.Costs), p.Size)
	switch bytes := bytesPerSolution * float64(size); {
	case len(p.Costs) > 0 && (p.Cost != nil || p.Size != 0):
		return 0, errors.New("the problem has a table of Costs, and also a Size or a Cost function; give one or the other")
	case len(p.Costs) == 0 && p.Cost == nil:
		return 0, errors.New("the problem needs a table of Costs, or a Size and a Cost function")
	case size < 1 || size > maxSolutions:
		return 0, fmt.Errorf("the problem's size is %d; it must be from 1 to %d", size, maxSolutions)
	case len(p.Counts) > 0 && len(p.Counts) != len(p.Costs):
		return 0, fmt.Errorf("the problem has %s for a table of %s", words.Count(len(p.Counts), "count"), words.Count(len(p.Costs), "cost"))
	case !memory.Fits(bytes):
		return 0, fmt.Errorf("%d solutions need %s; a table of distinct Costs with their Counts is smaller", size, memory.Shortage(bytes))
	}
	return size, nil
}

// list costs the solutions, and hashes them on the way.
func (t *costTable) list(ctx context.Context, p Problem, size int) error {
	task := progress.Start(ctx, "Costing solutions", size)
	defer task.Finish()
	hash, record := sha256.New(), make([]byte, 16)
	t.entries = make([]costEntry, 0, size)
	for solution := range size {
		if err := work.Err(ctx); err != nil {
			return err
		}
		entry, err := p.entry(solution)
		if err != nil {
			return err
		}
		binary.BigEndian.PutUint64(record, math.Float64bits(entry.cost))
		binary.BigEndian.PutUint64(record[8:], math.Float64bits(entry.count))
		hash.Write(record)
		if t.numbered += entry.count; entry.count > 0 && finite(entry.cost) {
			t.entries, t.feasible = append(t.entries, entry), t.feasible+entry.count
		}
		task.Add(1)
	}
	t.hash = hex.EncodeToString(hash.Sum(nil))
	return nil
}

func (p Problem) entry(solution int) (costEntry, error) {
	e := costEntry{count: 1, solution: solution}
	if p.Cost != nil {
		e.cost = p.Cost(solution)
	} else {
		e.cost = p.Costs[solution]
	}
	if len(p.Counts) > 0 {
		e.count = p.Counts[solution]
	}
	switch {
	case !(math.Abs(e.cost) <= maxProblemCost) && !math.IsInf(e.cost, 1):
		return e, fmt.Errorf("solution %d costs %g; a cost must be a number within ±%g, or +Inf if it is infeasible", solution, e.cost, maxProblemCost)
	case !(e.count >= 0 && e.count <= maxProblemCost) || e.count != math.Trunc(e.count):
		return e, fmt.Errorf("entry %d has the count %g; it must be a whole number from 0 to %g", solution, e.count, maxProblemCost)
	case e.cost == 0:
		e.cost = 0 // negating a value of 0 gives −0, which would print so
	}
	return e, nil
}

// sortEntries is a stable merge sort by cost, because the library's sort cannot be stopped.
func sortEntries(ctx context.Context, entries []costEntry) ([]costEntry, error) {
	n, byCost := len(entries), func(a, b costEntry) int { return cmp.Compare(a.cost, b.cost) }
	err := eachChunk(ctx, n, func(low, high int) { slices.SortStableFunc(entries[low:high], byCost) })
	merged := make([]costEntry, n)
	for run := chunk; run < n && err == nil; run *= 2 {
		err = work.For(ctx, (n+2*run-1)/(2*run), func(pair int) {
			low := pair * 2 * run
			middle, high := min(low+run, n), min(low+2*run, n)
			left, right := entries[low:middle], entries[middle:high]
			for i := low; i < high && (i%chunk != 0 || ctx.Err() == nil); i++ {
				if len(right) == 0 || len(left) > 0 && left[0].cost <= right[0].cost {
					merged[i], left = left[0], left[1:]
				} else {
					merged[i], right = right[0], right[1:]
				}
			}
		})
		entries, merged = merged, entries
	}
	return entries, err
}

// equalButForRounding keeps whole numbers apart, whose sums are exact.
func equalButForRounding(low, high float64) bool {
	if bothWhole(low, high) {
		return low == high
	}
	return high-low <= sumRounding*math.Abs(low)
}

func bothWhole(x, y float64) bool { return x == math.Trunc(x) && y == math.Trunc(y) }

func (t *costTable) levelCounts() []float64 {
	counts := make([]float64, len(t.costs))
	for level := range counts {
		counts[level] = t.entries[t.starts[level+1]-1].count
	}
	return counts
}

func (t *costTable) qubits() int {
	fraction, exponent := math.Frexp(t.numbered)
	if fraction == 0.5 {
		return exponent - 1
	}
	return exponent
}

// draw picks one of a level's solutions, which are equally likely.
func (t *costTable) draw(level int, rng *rand.Rand) int {
	entries := t.entries[t.starts[level]:t.starts[level+1]]
	last := len(entries) - 1
	ticket := rng.Float64() * entries[last].count
	return entries[sort.Search(last, func(i int) bool { return entries[i].count > ticket })].solution
}

func (t *costTable) String() string {
	solutions := words.Number(t.feasible) + " solutions"
	switch {
	case t.feasible < t.numbered:
		solutions = fmt.Sprintf("%s feasible of %s solutions", words.Number(t.feasible), words.Number(t.numbered))
	case t.feasible == 1:
		solutions = "1 solution"
	}
	text := fmt.Sprintf("%s: %s, %s", cmp.Or(words.Line(t.name, 200), "problem"), solutions, words.Count(len(t.costs), "distinct cost"))
	if t.nearlyTied() {
		text += fmt.Sprintf(" (warning: the next is only %.3g above the least, and does not count as optimal; round the costs if they are equal)", t.costs[1]-t.costs[0])
	}
	return text
}

// nearlyTied tells whether the two least costs look like one. Where terms cancel, the rounding error of a sum
// is far more than the sum itself shows, so only the steps to the next costs can tell.
func (t *costTable) nearlyTied() bool {
	const neighbours, rounding = 64, 1e-11
	c := t.costs
	return len(c) > 2 && !bothWhole(c[0], c[1]) && c[1]-c[0] < rounding*(c[min(neighbours, len(c)-1)]-c[0])
}

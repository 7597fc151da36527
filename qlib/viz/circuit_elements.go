package viz

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"qonvoy/qlib/circuit"
	"qonvoy/qlib/internal/words"
)

// A part is what a step does on one wire. Its qubits are counted from the wire's first.
type part struct {
	wire             int
	targets, on, off []int
	pin              int // the place of its first target among the step's
}

func partsOf(s circuit.Step, wires []wire) (parts []part) {
	found := map[int]*part{}
	partAt := func(qubit, pin int) (*part, int) {
		w := wireOf(wires, qubit)
		if found[w] == nil {
			found[w] = &part{wire: w, pin: pin}
		}
		return found[w], qubit - wires[w].first
	}
	for pin, qubit := range s.Targets {
		p, q := partAt(qubit, pin)
		p.targets = append(p.targets, q)
	}
	for _, control := range s.Controls {
		if p, q := partAt(control.Qubit, 0); control.Value {
			p.on = append(p.on, q)
		} else {
			p.off = append(p.off, q)
		}
	}
	for _, w := range slices.Sorted(maps.Keys(found)) {
		slices.Sort(found[w].on)
		slices.Sort(found[w].off)
		parts = append(parts, *found[w])
	}
	return parts
}

// whole reports whether all the wire's qubits have the same role, and are in order.
func (p part) whole(w wire) bool {
	return len(p.on) == w.size || len(p.off) == w.size || len(p.targets) == w.size && slices.IsSorted(p.targets)
}

// note names the qubits, as in "4–7 if 0, !1".
func (p part) note(w wire) string {
	if p.whole(w) {
		return ""
	}
	controls := spans(p.on, "")
	if len(p.off) > 0 && len(p.on)+len(p.targets) == 0 {
		controls = spans(p.off, "") // the hollow dot says the rest
	} else {
		controls = append(controls, spans(p.off, "!")...)
	}
	note := strings.Join(spans(p.targets, ""), ", ")
	if note != "" && len(controls) > 0 {
		note += " if "
	}
	return words.Line(note+strings.Join(controls, ", "), 32)
}

const maxSpans = 20

// spans writes the first runs of consecutive numbers.
func spans(numbers []int, prefix string) (runs []string) {
	for len(numbers) > 0 && len(runs) < maxSpans {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		text := prefix + strconv.Itoa(numbers[0])
		if n > 1 {
			text += "–" + strconv.Itoa(numbers[n-1])
		}
		runs, numbers = append(runs, text), numbers[n:]
	}
	return runs
}

// A shape is what a step looks like on a wire, and the character for it.
type shape rune

const (
	boxShape   shape = '['
	flipShape  shape = '⊕'
	swapShape  shape = '×'
	onShape    shape = '●'
	offShape   shape = '○'
	mixedShape shape = '◐'
)

type glyph struct {
	wire  int
	shape shape
	note  string
}

// An element is a step as it is drawn, or several like gates on one bundled wire.
type element struct {
	name    string
	detail  string // its angles or parameters, short
	exact   string // the same to six digits
	block   bool
	glyphs  []glyph // from the top
	gates   int
	section *section
}

func (e element) top() int    { return e.glyphs[0].wire }
func (e element) bottom() int { return e.glyphs[len(e.glyphs)-1].wire }

// merged joins each run of like gates on one wire into a step with all their targets.
func merged(steps []placedStep, wires []wire) (joined []placedStep) {
	for len(steps) > 0 {
		s, n := steps[0], 1
		s.Targets = slices.Clip(s.Targets)
		for n < len(steps) && repeats(steps[n-1], steps[n], wires) {
			s.Targets = append(s.Targets, steps[n].Targets[0])
			s.repeats, n = n, n+1
		}
		joined, steps = append(joined, s), steps[n:]
	}
	return joined
}

// repeats reports whether b is the one-qubit gate a again, on a later qubit of the same wire.
func repeats(a, b placedStep, wires []wire) bool {
	return a.Sub == nil && a.Kind == b.Kind && len(a.Targets) == 1 && len(a.Controls)+len(b.Controls) == 0 &&
		a.section == b.section && slices.Equal(a.Angles, b.Angles) &&
		a.Targets[0] < b.Targets[0] && wireOf(wires, a.Targets[0]) == wireOf(wires, b.Targets[0])
}

func newElement(s placedStep, wires []wire) element {
	e := element{name: gateName(s.Kind), gates: 1 + s.repeats, section: s.section, block: s.Sub != nil}
	var short, exact []string
	for _, a := range s.Angles {
		short, exact = append(short, angleText(a)), append(exact, a.String())
	}
	e.detail, e.exact = strings.Join(short, ", "), strings.Join(exact, ", ")
	if e.block {
		e.name, e.exact, e.gates = words.Line(s.Name(), 60), paramsOf(s.Sub), s.Sub.NumGates()
		e.detail = greek(e.exact)
	}
	parts := partsOf(s.Step, wires)
	targeted := slices.DeleteFunc(slices.Clone(parts), func(p part) bool { return len(p.targets) == 0 })
	inOrder := slices.IsSortedFunc(targeted, func(a, b part) int { return a.pin - b.pin })
	for _, p := range parts {
		g := glyph{p.wire, p.shape(s.Step), p.note(wires[p.wire])}
		if e.block && !inOrder && len(p.targets) > 0 {
			g.note = strings.TrimSpace(g.note + " " + pinName(s.Sub, p, wires[p.wire]))
		}
		e.glyphs = append(e.glyphs, g)
	}
	return e
}

// pinMark precedes a block's own name for the qubits of a wire.
const pinMark = "→"

// pinName is empty if the block calls the qubits what the circuit does.
func pinName(block *circuit.Circuit, p part, w wire) string {
	registers := block.Registers()
	r := registers[slices.IndexFunc(registers, func(r circuit.Register) bool { return p.pin < r.First+r.Size })]
	name := words.Line(r.Name, 16)
	if len(p.targets) < r.Size {
		name = fmt.Sprintf("%s[%d]", name, p.pin-r.First)
	}
	if name == w.name || strings.HasPrefix(w.name, name+"[") {
		return ""
	}
	if !drawable(name) {
		name = strconv.Itoa(p.pin)
	}
	return pinMark + name
}

func (p part) shape(s circuit.Step) shape {
	alone := len(p.targets) == 1 && len(p.on)+len(p.off) == 0
	switch {
	case len(p.targets) == 0 && len(p.off) == 0:
		return onShape
	case len(p.targets) == 0 && len(p.on) == 0:
		return offShape
	case len(p.targets) == 0:
		return mixedShape
	case alone && s.Kind == circuit.X && len(s.Controls) > 0:
		return flipShape
	case alone && s.Kind == circuit.Swap:
		return swapShape
	}
	return boxShape
}

func gateName(kind circuit.Kind) string {
	if kind == circuit.GlobalPhase {
		return "phase"
	}
	name, inverse := strings.CutSuffix(kind.String(), "dg")
	if name = strings.ToUpper(name); inverse {
		name += "†"
	}
	return name
}

func paramsOf(block *circuit.Circuit) string {
	params := block.Params()
	if len(params) > 3 {
		return words.Count(len(params), "parameter")
	}
	return words.Line(strings.Join(params, ", "), 60)
}

var (
	greekName    = regexp.MustCompile(`\b(alpha|beta|gamma|theta|phi|lambda)(\d*)\b`)
	greekLetters = map[string]string{"alpha": "α", "beta": "β", "gamma": "γ", "theta": "θ", "phi": "φ", "lambda": "λ"}
)

// greek writes gamma1 as γ_1.
func greek(text string) string {
	return greekName.ReplaceAllStringFunc(text, func(name string) string {
		parts := greekName.FindStringSubmatch(name)
		return strings.TrimSuffix(greekLetters[parts[1]]+"_"+parts[2], "_")
	})
}

func angleText(a circuit.Angle) string {
	if a.Param == "" {
		return radiansText(a.Offset)
	}
	text := greek(words.Line(a.Param, 20))
	if a.Scale == -1 {
		text = "-" + text
	} else if a.Scale != 1 {
		text = radiansText(a.Scale) + "·" + text
	}
	if a.Offset != 0 {
		text += strings.Replace(" + "+radiansText(a.Offset), "+ -", "- ", 1)
	}
	return text
}

// radiansText writes a simple fraction of π as one, and other angles to four digits.
func radiansText(x float64) string {
	for _, below := range []float64{1, 2, 3, 4, 6, 8, 16, 32, 64} {
		above := math.Round(x / math.Pi * below)
		if above == 0 || math.Abs(above) > 64 || math.Abs(x-above*math.Pi/below) > 1e-12 {
			continue
		}
		text := fmt.Sprintf("%gπ", above)
		if math.Abs(above) == 1 {
			text = strings.Replace(text, "1", "", 1)
		}
		return strings.TrimSuffix(fmt.Sprintf("%s/%g", text, below), "/1")
	}
	return fmt.Sprintf("%.4g", x+0)
}

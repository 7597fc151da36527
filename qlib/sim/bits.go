package sim

import (
	"encoding/binary"
	"fmt"
	"strings"

	"qonvoy/qlib/internal/words"
)

// Bits is a value for each of some qubits: a basis state, or the outcome of a
// measurement. It cannot be changed, can be compared with == and can key a map.
type Bits struct {
	width int
	low   uint64 // bits 0 to 63, apart so that narrow states allocate nothing
	high  string // the rest, eight to a byte
}

// index is a basis index of any width, least significant word first.
type index []uint64

func indexWords(qubits int) int { return max(1, (qubits+63)/64) }

func newIndex(qubits int) index { return make(index, indexWords(qubits)) }

func (x index) bit(q int) bool { return x[q/64]>>(q%64)&1 == 1 }

func (x index) set(q int) { x[q/64] |= 1 << (q % 64) }

func (x index) bits(width int) Bits {
	if len(x) == 1 {
		return Bits{width: width, low: x[0]}
	}
	high := make([]byte, 0, 64)
	for _, word := range x[1:] {
		high = binary.LittleEndian.AppendUint64(high, word)
	}
	return Bits{width, x[0], string(high)}
}

// parseIndex reads what [Bits.String] writes. Spaces and underscores may group the digits.
func parseIndex(text string, qubits int) (index, error) {
	digits := strings.NewReplacer(" ", "", "_", "").Replace(text)
	if strings.Trim(digits, "01") != "" || len(digits) != qubits {
		return nil, fmt.Errorf("%q is no basis state of %s: it needs a 0 or a 1 for each, qubit 0 last", words.Line(text, 80), words.Count(qubits, "qubit"))
	}
	x := newIndex(qubits)
	for q := range qubits {
		if digits[qubits-1-q] == '1' {
			x.set(q)
		}
	}
	return x, nil
}

// Len returns the number of bits.
func (b Bits) Len() int { return b.width }

// Bit reports whether bit q is 1. Like the digits of a number, those outside its length are 0.
func (b Bits) Bit(q int) bool {
	switch {
	case q < 0 || q >= b.width:
		return false
	case q < 64:
		return b.low>>q&1 == 1
	}
	return b.high[q/8-8]>>(q%8)&1 == 1
}

// Flip returns the bits with bit q changed, or as they are if q is outside their length.
func (b Bits) Flip(q int) Bits {
	switch {
	case q < 0 || q >= b.width:
	case q < 64:
		b.low ^= 1 << q
	default:
		high := []byte(b.high)
		high[q/8-8] ^= 1 << (q % 8)
		b.high = string(high)
	}
	return b
}

// Bools returns all the bits, bit 0 first.
func (b Bits) Bools() []bool {
	all := make([]bool, b.width)
	for q := range all {
		all[q] = b.Bit(q)
	}
	return all
}

// Index returns bits 0 to 63 as a number, which up to 64 qubits is the basis index.
func (b Bits) Index() uint64 { return b.low }

// Uint reads the given bits, such as those of a register, as a number: the
// first is the least significant. It is an error if the number needs over 64 bits.
func (b Bits) Uint(qubits ...int) (uint64, error) {
	var number uint64
	for place, q := range qubits {
		if err := checkQubit(q, b.width); err != nil {
			return 0, err
		}
		if !b.Bit(q) {
			continue
		}
		if place >= 64 {
			return 0, fmt.Errorf("the number in these %d qubits does not fit in 64 bits", len(qubits))
		}
		number |= 1 << place
	}
	return number, nil
}

// String writes the bits as a binary number: bit 0 comes last, as in Qiskit.
func (b Bits) String() string {
	digits := make([]byte, b.width)
	for q := range digits {
		digits[b.width-1-q] = '0'
		if b.Bit(q) {
			digits[b.width-1-q] = '1'
		}
	}
	return string(digits)
}

// MarshalText writes what [Bits.String] does, so that outcomes can be saved as JSON.
func (b Bits) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

func checkQubit(q, qubits int) error {
	if q < 0 || q >= qubits {
		return fmt.Errorf("qubit %d is outside the %s", q, words.Count(qubits, "qubit"))
	}
	return nil
}

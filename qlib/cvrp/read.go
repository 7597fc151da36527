package cvrp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"qonvoy/qlib/internal/memory"
)

const (
	maxFileBytes = 256 << 20
	maxNodes     = 10_000_000
)

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB", maxFileBytes>>20)

// ReadOption changes how [Read] reads a file.
type ReadOption struct {
	apply func(*readOptions)
}

// In readOptions, nil leaves a choice to the file.
type readOptions struct {
	rounding    *Rounding
	capacity    *float64
	defaultName string
}

// WithRounding rounds the distances in the given way, whatever the file's format implies.
func WithRounding(r Rounding) ReadOption {
	return ReadOption{func(o *readOptions) { o.rounding = &r }}
}

// WithCapacity gives the capacity of a vehicle, in the units of the file's
// demands. A CSV file usually needs it. It replaces a capacity that the file states.
func WithCapacity(capacity float64) ReadOption {
	return ReadOption{func(o *readOptions) { o.capacity = &capacity }}
}

// Read reads an instance from a VRPLIB, JSON, CSV or TSV file, telling them apart by content.
//
// VRPLIB's distances are rounded as its specification says and the others' are
// not rounded, unless [WithRounding] says otherwise. Fractional demands are made
// whole by multiplying them and the capacity alike. Whatever would change the
// problem, such as time windows or a limit on a route's length, is refused
// with the file, the line and the cause. What [Instance.Save] stored comes back as it was.
func Read(path string, options ...ReadOption) (*Instance, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	inst, err := parse(data, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), options)
	if err != nil {
		return nil, inFile(path, err)
	}
	return inst, nil
}

// Parse is [Read] for a file's content.
func Parse(data []byte, options ...ReadOption) (*Instance, error) { return parse(data, "", options) }

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := readLimited(file)
	return data, errors.Join(err, file.Close())
}

// readLimited refuses a file by its size, and a pipe, which has none, as it grows.
func readLimited(file *os.File) ([]byte, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	var data []byte
	for size := max(info.Size(), 4096); ; size = min(2*size, maxFileBytes) {
		if info.Size() > maxFileBytes || len(data) > maxFileBytes {
			return nil, inFile(file.Name(), errTooLarge)
		}
		if err := checkReadingFits(float64(size)); err != nil {
			return nil, inFile(file.Name(), err)
		}
		grown := make([]byte, size+1)
		held := copy(grown, data)
		n, err := io.ReadFull(file, grown[held:])
		data = grown[:held+n]
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return data, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

func checkReadingFits(bytes float64) error {
	if !memory.Fits(bytes) {
		return fmt.Errorf("reading the file needs about %s", memory.Shortage(bytes))
	}
	return nil
}

// parsingBytes estimates what the readers hold for a file's text, lines and values.
func parsingBytes(data []byte) float64 {
	const perByte, perValue, perEmpty, perLine = 2, 32, 80, 200
	total, previous := int64(perByte*len(data)), byte(' ')
	for _, b := range data {
		switch {
		case b == 0: // half of a character in UTF-16
			continue
		case b == '\r', b == '\n' && previous != '\r':
			total += perLine
		case b == '[', b == previous && (b == ',' || b == ';' || b == '|'):
			total += perEmpty // a list or an empty cell, which takes next to no text
		case b == ',', b == ';', b == '|', b == '\t', b == ' ' && previous > ' ' && previous != ',':
			total += perValue
		case b >= 0x80:
			total += 2 * perByte
		}
		previous = b
	}
	return float64(total)
}

// decodeFile is decodeText, within the limits on size and memory.
func decodeFile(data []byte) (text string, guessed bool, err error) {
	if len(data) > maxFileBytes {
		return "", false, errTooLarge
	}
	if err := checkReadingFits(parsingBytes(data)); err != nil {
		return "", false, err
	}
	if text, guessed, err = decodeText(data); err == nil && strings.TrimSpace(text) == "" {
		err = errors.New("the file is empty")
	}
	return text, guessed, err
}

func parse(data []byte, defaultName string, options []ReadOption) (*Instance, error) {
	opts := readOptions{defaultName: defaultName}
	for _, option := range options {
		if option.apply != nil {
			option.apply(&opts)
		}
	}
	text, guessed, err := decodeFile(data)
	if err != nil {
		return nil, err
	}
	inst, err := parseAnyFormat(text, opts)
	if err != nil {
		return nil, err
	}
	if opts.rounding != nil {
		if err := inst.Metric.checkRoundable(); err != nil {
			return nil, err
		}
		inst.Rounding = *opts.rounding
	}
	if guessed && inst.Name != defaultName && !bytes.Contains(data, []byte(inst.Name)) {
		inst.note("the file is not UTF-8, so its name was read as Windows-1252")
	}
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	return inst, nil
}

func parseAnyFormat(text string, opts readOptions) (*Instance, error) {
	first := strings.TrimSpace(text)[0]
	if first != '{' && !hasVRPLIBSection(text) && !isSolomon(text) {
		if t := findTable(text); t != nil {
			return t.instance(opts)
		}
	}
	if first == '{' || first == '[' {
		return parseJSON(text, opts)
	}
	return parseVRPLIB(text, opts)
}

func (m Metric) checkRoundable() error {
	if m == Geo {
		return errors.New("GEO distances are whole kilometres by definition, so their rounding cannot be chosen")
	}
	return nil
}

func (inst *Instance) note(format string, args ...any) {
	inst.Notes = append(inst.Notes, fmt.Sprintf(format, args...))
}

func (inst *Instance) noteFleet(stated token) error {
	fleet, err := stated.integer("the number of vehicles")
	if err == nil {
		inst.note("the stated fleet of %d is not enforced", fleet)
	}
	return err
}

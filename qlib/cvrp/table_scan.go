package cvrp

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	// maxTitleBytes is how far into a file its header is looked for.
	maxTitleBytes = 256 << 10
	// maxColumns is that of spreadsheets.
	maxColumns = 16384
)

// role is what a column holds.
type role int

const (
	ignored role = iota
	xColumn
	yColumn
	latitudeColumn
	longitudeColumn
	demandColumn
	capacityColumn
	fleetColumn
	depotColumn
	labelColumn
	roles
)

// roleNames match a column's plainName, without its spaces.
var roleNames = [roles]*regexp.Regexp{
	xColumn:         wholeName(`(coord(inate)?|pos(ition)?|loc(ation)?)?x(coord(inate)?|pos(ition)?|km|m)?|easting`),
	yColumn:         wholeName(`(coord(inate)?|pos(ition)?|loc(ation)?)?y(coord(inate)?|pos(ition)?|km|m)?|northing`),
	latitudeColumn:  wholeName(`lat(itude)?(deg(rees)?)?`),
	longitudeColumn: wholeName(`(lon|lng|long|longitude)(deg(rees)?)?`),
	demandColumn:    wholeName(`(customer|order)?(demands?|load|quantity|qty|weight|volume)(kg|t|units)?`),
	capacityColumn:  wholeName(`(vehicle|truck)?capacity(kg|t|units)?`),
	fleetColumn:     wholeName(`(n|num|number|numberof|noof|max)?(vehicles|trucks)|fleet(size)?`),
	depotColumn:     wholeName(`(is)?depot`),
	labelColumn:     wholeName(`(cust|customer|client|node|stop|location|site|point|place)?(id|no|nr|number|index|name|label|type|kind|role)?`),
}

func wholeName(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(` + pattern + `)$`) }

func roleOf(name string) role {
	name = strings.ReplaceAll(plainName(name), " ", "")
	for r := xColumn; r < roles; r++ {
		if roleNames[r].MatchString(name) {
			return r
		}
	}
	return ignored
}

// record is a row of a table, with the lines on which it starts and ends.
type record struct {
	cells     []string
	line, end int
}

// cell is empty for a column that is absent (-1), or that the row stops short of.
func (r record) cell(column int) token {
	if column < 0 || column >= len(r.cells) {
		return token{"", r.line}
	}
	return token{r.cells[column], r.line}
}

func (r record) filled() []string {
	return slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" })
}

// table is a CSV or TSV file whose header has been found.
type table struct {
	text      string
	separator rune
	header    record
	column    [roles]int // -1 where there is none
}

var separatorLine = regexp.MustCompile(`^(?i)\s*"?sep=([^"\n\x{FFFD}])"?[,; \t]*\n`)

// findTable looks for the separator and the row that name the most of the columns
// needed. It returns nil unless there are two, which is enough to tell what is missing.
func findTable(text string) *table {
	separators := []rune{',', ';', '\t', '|', ' '}
	head := text[:min(len(text), maxTitleBytes)]
	if match := separatorLine.FindStringSubmatch(head); match != nil {
		stated, _ := utf8.DecodeRuneInString(match[1])
		separators = []rune{stated}
		blank := strings.Repeat("\n", strings.Count(match[0], "\n"))
		text, head = blank+text[len(match[0]):], blank+head[len(match[0]):]
	}
	var best *table
	most := 1
	for _, separator := range separators {
		for row, err := range records(head, separator) {
			if err != nil || len(row.cells) < 2 || len(row.cells) > maxColumns {
				continue
			}
			named := map[role]bool{}
			for _, name := range row.cells {
				if r := roleOf(name); r >= xColumn && r <= demandColumn {
					named[r] = true
				}
			}
			if len(named) > most {
				best, most = &table{text: text, separator: separator, header: row}, len(named)
			}
			if most >= 3 {
				return best
			}
		}
	}
	return best
}

// records yields the rows that are not empty, with their cells trimmed. It goes on after an error.
func records(text string, separator rune) func(yield func(record, error) bool) {
	return func(yield func(record, error) bool) {
		reader := csv.NewReader(strings.NewReader(trimAroundQuotes(text, separator)))
		reader.Comma, reader.FieldsPerRecord = separator, -1
		reader.TrimLeadingSpace = separator != '\t' // or else empty cells would vanish
		// Google Sheets' TSV and handwritten files quote nothing, not even 12" pipes. With quoted cells, a stray quote could hide rows.
		reader.LazyQuotes = !hasQuotedCell(text, separator)
		for {
			cells, err := reader.Read()
			if fault, ok := errors.AsType[*csv.ParseError](err); ok {
				if !yield(record{}, errorAt(fault.StartLine, "%w; a cell that holds a quote must be in quotes, with its own doubled", fault.Err)) {
					return
				}
				continue
			}
			if err != nil {
				if !errors.Is(err, io.EOF) {
					yield(record{}, err)
				}
				return
			}
			line, _ := reader.FieldPos(0)
			end := line
			for i, cell := range cells {
				cells[i], end = strings.TrimSpace(cell), end+strings.Count(cell, "\n")
			}
			if slices.ContainsFunc(cells, isFilled) && !yield(record{cells, line, end}, nil) {
				return
			}
		}
	}
}

func hasQuotedCell(text string, separator rune) bool {
	return strings.Contains(text, `"`) && regexp.MustCompile(`(?m)(^|`+regexp.QuoteMeta(string(separator))+`)[\s\pZ\v\x{85}]*"`).MatchString(text)
}

func isFilled(cell string) bool { return cell != "" }

// trimAroundQuotes drops the spaces between a quoted cell and the separator, which package csv refuses.
func trimAroundQuotes(text string, separator rune) string {
	if !strings.Contains(text, `"`) {
		return text
	}
	end := regexp.QuoteMeta(string(separator))
	text = regexp.MustCompile(`(?m)"[ \t]+$`).ReplaceAllString(text, `"`)
	return regexp.MustCompile(`(") +(`+end+`)|(`+end+`) +(")`).ReplaceAllString(text, "$1$2$3$4")
}

// readHeader gives the columns their roles, and returns the names of those that have none.
func (t *table) readHeader() (unused []string, err error) {
	for r := range t.column {
		t.column[r] = -1
	}
	for i, name := range t.header.cells {
		switch r, cell := roleOf(name), t.header.cell(i); {
		case r == ignored && otherProblem(name) != "":
			return nil, cell.locate(refuseOtherProblem("the column "+cell.String(), name))
		case r == ignored:
			unused = append(unused, cell.String())
		case r != labelColumn && t.has(r):
			return nil, errorAt(cell.line, "the columns %v and %v could both be meant; remove or rename one", t.header.cell(t.column[r]), cell)
		default:
			t.column[r] = i
		}
	}
	plane, globe := t.has(xColumn) && t.has(yColumn), t.has(latitudeColumn) && t.has(longitudeColumn)
	switch {
	case plane && globe:
		return nil, errorAt(t.header.line, "the columns x and y, and latitude and longitude, give different distances; remove or rename one pair")
	case !plane && !globe:
		return nil, errorAt(t.header.line, "the header needs the columns x and y, or latitude and longitude")
	case !t.has(demandColumn):
		return nil, errorAt(t.header.line, "the header has no column named demand (or load, quantity, weight or volume)")
	}
	return unused, nil
}

func (t *table) has(r role) bool { return t.column[r] >= 0 }

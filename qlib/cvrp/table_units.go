package cvrp

import (
	"regexp"
	"strings"
)

var unitAfterName = regexp.MustCompile(`(?i)[(\[]\s*(.*?)\s*[)\]]|[_ ](kg|t|km|m)$`)

// unitOf returns the "kg" of "Demand (kg)" or "demand_kg".
func unitOf(name string) string {
	if match := unitAfterName.FindStringSubmatch(name); match != nil {
		return strings.ToLower(match[1] + match[2])
	}
	return ""
}

// checkUnit refuses a capacity that is said to be in another unit than the demands.
func (t *table) checkUnit(unit token) error {
	if wanted := unitOf(t.header.cell(t.column[demandColumn]).text); unit.text != "" && wanted != "" && unit.text != wanted {
		return errorAt(unit.line, "the capacity is in %v but the demands are in %v; use one unit", unit, token{text: wanted})
	}
	return nil
}

var (
	lengthUnit = wholeName(`[kcm]?m|mi(les)?|ft|yd`)
	angleUnit  = regexp.MustCompile(`°|\b(deg(rees?)?|lat(itude)?|lon(g(itude)?)?|lng|wgs ?84|gps)\b`)
	// otherAngleUnit matches all but decimal degrees to the north and the east.
	otherAngleUnit = regexp.MustCompile(`\b(rad(ians?)?|gon|dms|d+mm\w*|min(ute)?s?|[ws]|west|south)\b`)
)

// checkAxisUnits refuses coordinates that the header says are not what their metric measures.
func (s *sheet) checkAxisUnits() error {
	names := [2]token{s.header.cell(s.axes[0]), s.header.cell(s.axes[1])}
	for _, name := range names {
		switch unit := unitOf(name.text); {
		case s.inst.Metric == GreatCircle && otherAngleUnit.MatchString(unit):
			return errorAt(name.line, "the column %v must be in decimal degrees, negative to the south and the west", name)
		case s.inst.Metric != GreatCircle && angleUnit.MatchString(unit):
			return errorAt(name.line, "the column %v holds degrees, which are not lengths; name the columns latitude and longitude", name)
		}
	}
	if x, y := unitOf(names[0].text), unitOf(names[1].text); x != y && lengthUnit.MatchString(x) && lengthUnit.MatchString(y) {
		return errorAt(s.header.line, "the columns %v and %v are in different units; use one", names[0], names[1])
	}
	return nil
}
